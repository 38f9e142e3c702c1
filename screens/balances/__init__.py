"""Between the screens and a balance: its connection, and its link to a sheet."""
