"""A customer's weight set: its intake, plan, results and documents."""
