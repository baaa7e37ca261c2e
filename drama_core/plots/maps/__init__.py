"""Maps of demand, warehouses and territories."""
