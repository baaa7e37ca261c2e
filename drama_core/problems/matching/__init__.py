"""Several resources: each request takes one unit of any one of them."""
