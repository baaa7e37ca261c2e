"""Routes for new orders, by the router that a backtest tries."""
