"""The search for less timber or a lower cost than one depth for each role gives.

`design_space` says what may change, and `surrogate` records the utilisations with their derivatives. `descent` finds
the best design by that surrogate model, and `rounds` gives the design the whole check and corrects the surrogate.
"""
