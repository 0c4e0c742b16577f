"""The limit checks: members, supports, deflections, bracing and floors."""
