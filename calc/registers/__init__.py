"""What the lab knows beforehand: itself, people, customers, balances and standards."""
