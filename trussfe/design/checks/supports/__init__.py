"""The checks at the supports: bearing and birdsmouths, and the forces to anchor."""
