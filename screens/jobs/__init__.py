"""A job's intake, board and review."""
