"""What a job prints: its certificate or notice, its raw record with the annex, and its summary table."""
