"""The sections of the calculation report."""
