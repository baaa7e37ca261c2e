"""The built-in policies, a file each: settings, meaning, look, and a rule for each family it serves."""
