"""The methods of measurement. A small one is a file; a large one is a folder of read, compute, working and form."""
