"""Certificates at a station: issuing them, keeping them frozen, and verifying them."""
