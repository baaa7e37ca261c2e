"""Value distributions: clusters, atoms, mixtures and weighted data."""
