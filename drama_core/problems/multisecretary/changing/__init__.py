"""One resource outside the textbook case: phases, spells, an uncertain horizon, or a wrong forecast."""
