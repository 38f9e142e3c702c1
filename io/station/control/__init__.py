"""Check standards at a station: weighing one, its chart, and what that holds up."""
