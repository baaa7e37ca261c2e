"""Where demand is: reading tables, ZIP codes, warehouses and distances."""
