"""The design codes: each gives the strengths and the formulas of one standard."""
