"""One module for each serial protocol."""
