"""What all families share: the policy interface, the problem interface and results."""
