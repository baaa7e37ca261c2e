"""What one visitor has chosen: the scenario, the address, and widgets bound to them."""
