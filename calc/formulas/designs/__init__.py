"""Redundant weighings, and what shows that they are in control."""
