"""Several resources, and requests that use several at once."""
