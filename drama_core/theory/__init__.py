"""Which theorem of Besbes, Kanoria and Kumar a problem meets. Ask `guarantees.guarantee`."""
