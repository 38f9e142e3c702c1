"""A logger's export, on its way into the room's log."""
