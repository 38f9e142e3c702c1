"""What a job prints: its certificate, its summary table and its raw records."""
