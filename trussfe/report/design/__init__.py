"""Tables of a design check, a sizing and a cutting list."""
