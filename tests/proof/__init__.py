"""The virtual lab behind `make prove`. docs/proof.md describes it."""
