"""The shared lines of a result's working: each formula with this record's numbers."""
