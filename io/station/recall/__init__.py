"""Recall at a station. It only reads: nothing issued is altered."""
