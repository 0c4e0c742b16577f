"""Standard trusses, and the frames that their parameters make."""
