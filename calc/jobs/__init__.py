"""A customer's weight set: its plan, its results and its documents."""
