"""Weighings with more readings than unknowns: designs, and circular weighing."""
