"""Thermometers, barometers and hygrometers on a port. Nothing here ever changes an instrument's settings."""
