"""A verdict's remarks: its assumptions, omissions, less safe settings and warnings."""
