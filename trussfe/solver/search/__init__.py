"""Finding the combinations that govern, without listing them all.

A combination is a series of decisions on which loads act (`options`), and a section's forces are a sum over those
decisions (`sums`). That bounds the forces of a whole set of combinations at once, so branch and bound finds the highest
value of a formula that grows with them (`branching`, with `listing` where the bounds are weak). A formula that has no
such bound is left to `climbing`.
"""
