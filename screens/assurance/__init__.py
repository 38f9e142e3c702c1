"""Recall, and the self-test."""
