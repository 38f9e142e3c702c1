"""Pieces that several forms share: each holds its keys, its arithmetic and its part of the form."""
