"""A balance that exists only in software."""
