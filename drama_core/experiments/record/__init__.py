"""What a visitor has entered, and the scenarios and the backtest that follow from it."""
