"""The entry sheet, and the procedures that add commands to it."""
