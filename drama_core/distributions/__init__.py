"""Value distributions: clusters, atoms, mixtures, weighted data and SciPy's laws."""
