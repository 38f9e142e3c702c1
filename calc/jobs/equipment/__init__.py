"""The balances and standards for a job, and what they will give before anything is weighed."""
