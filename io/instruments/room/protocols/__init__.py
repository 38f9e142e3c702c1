"""One module for each protocol of the room's instruments."""
