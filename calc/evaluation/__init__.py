"""How any record is evaluated: its worksheet, procedure, result and raw record."""
