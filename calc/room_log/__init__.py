"""The room's log: how steady the room was, and its plots."""
