"""The sections of the calculations, one to a module.

A module's `section` makes its section of the report, and its `listing` that of the whole listing.
"""
