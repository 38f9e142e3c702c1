"""From cells to tables. Every filled cell is read, recognised as decoration, listed, or asked about."""
