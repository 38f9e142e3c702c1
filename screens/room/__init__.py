"""The room's instruments and its log."""
