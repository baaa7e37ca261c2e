"""Pictures of the paper's two arguments."""
