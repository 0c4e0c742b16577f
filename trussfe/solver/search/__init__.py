"""Finding the combinations that govern, without listing them all.

A section's forces are linear in the load cases, and a check's formula is convex in those forces. So the worst
combination is one that pushes them farthest in some direction, and for a given direction each case can be chosen by
itself (`farthest`). The best of those then climb, one case at a time, on the formula itself and with the slips as they
really go (`climbing`). All the measures take each step together, as a step of few rows costs nearly as much.
"""
