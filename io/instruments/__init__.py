"""Serial balances and their simulator."""
