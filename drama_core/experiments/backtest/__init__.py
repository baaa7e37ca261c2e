"""What each policy would have cost on a real order log, one restocking cycle after another."""
