"""Running policies on problems: single paths, regret estimates, sweeps and scenarios."""
