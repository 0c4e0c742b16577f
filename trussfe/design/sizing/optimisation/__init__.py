"""The search for less timber or a lower cost than one depth for each role gives.

`choices` says what may change, `estimate` records the utilisations with their derivatives, `descent` finds the best
design by that estimate, and `rounds` gives it the whole check and corrects the estimate.
"""
