"""What the readers return: demand, warehouses and rates, and the matching problem that they make."""
