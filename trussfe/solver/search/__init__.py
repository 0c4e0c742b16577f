"""The search for the load combinations that govern, without enumerating them all.

A combination is a series of decisions on which loads act (`space`), and the objective is a formula of the load effects
(`measures`). By superposition the effects are a sum over the decisions, which bounds them for a whole set of
combinations at once (`bounds`). So `branch_and_bound` finds the maximum of a formula that grows with them, keeping its
`incumbents` and turning to `enumeration` where the bounds are weak. A formula that has no such bound is left to
`local_search`. `governing` chooses among these.
"""
