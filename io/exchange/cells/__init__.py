"""The cells of each kind of spreadsheet file, with whatever about their look could change their meaning."""
