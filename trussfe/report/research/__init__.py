"""Tables of simulations and of the validation."""
