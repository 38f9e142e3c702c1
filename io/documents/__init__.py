"""Documents on paper and on a terminal, and their translation."""
