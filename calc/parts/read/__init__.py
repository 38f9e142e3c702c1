"""The shared tables of a worksheet: their keys, and the typed inputs that they are read into."""
