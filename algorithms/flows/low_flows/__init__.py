"""Mean and low flows from rain: the monthly model GR2M, and the hinge method of Roche."""
