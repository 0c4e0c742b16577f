"""Tables and pages of the moment coefficients and the hand methods."""
