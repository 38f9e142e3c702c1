"""Check standards and their control charts."""
