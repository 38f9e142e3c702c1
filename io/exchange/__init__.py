"""Data in and out: spreadsheets and backups."""
