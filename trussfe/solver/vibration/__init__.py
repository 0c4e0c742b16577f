"""Free vibration, with the unknowns and the internal modes of the buckling analysis."""
