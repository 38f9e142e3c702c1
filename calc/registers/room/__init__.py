"""The register of thermometers, barometers and hygrometers."""
