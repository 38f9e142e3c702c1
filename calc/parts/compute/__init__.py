"""The shared steps from typed inputs to results, checks and doubts."""
