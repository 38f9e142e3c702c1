"""One module for each method of measurement."""
