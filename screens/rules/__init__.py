"""The rules: showing, copying, changing and confirming a set."""
