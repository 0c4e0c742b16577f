"""The shapes of the timber: geometry only, with no code checks."""
