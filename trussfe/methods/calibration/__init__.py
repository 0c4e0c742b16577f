"""Tables and formulas of k_mom that hold for a whole family of trusses."""
