"""What every method starts from: the inputs, settled at one site, and how a method is declared."""
