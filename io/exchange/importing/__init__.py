"""From the rows of a table to weights, certified values and readings."""
