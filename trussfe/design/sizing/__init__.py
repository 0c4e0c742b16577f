"""The search for the least timber, or the greatest span, that passes the check."""
