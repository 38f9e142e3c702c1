"""The equations of mass metrology, as plain functions of numbers. A public library: see docs/formulas.md.

Each docstring gives the equation, its source, units and range, and an example with the origin of its answer.
A function does not check its range: the procedures do. Nothing here imports anything else of masslab.
"""
