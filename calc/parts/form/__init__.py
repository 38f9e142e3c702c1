"""The shared sections of forms."""
