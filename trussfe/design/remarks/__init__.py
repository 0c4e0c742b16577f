"""What a verdict says besides its utilisations: assumptions, omissions, less safe settings and warnings."""
