"""Reading users' files of orders, warehouses, rates and networks."""
