"""The views of expected regret, a file each. The Regret page and `drama regret --against` find them here."""
