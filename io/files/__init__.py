"""Worksheets and rule files, as editors save them."""
