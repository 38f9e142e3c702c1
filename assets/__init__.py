"""Rule tables, translations, styles and sample jobs."""
