"""The ORSTOM and CIEH methods of FAO's bulletin 54 (1996), for the Sahel and the dry tropics."""
