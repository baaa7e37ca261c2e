"""A backtest's figures and its report."""
