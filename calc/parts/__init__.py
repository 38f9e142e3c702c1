"""What several procedures share, in the same steps as a procedure: read, compute, working and form."""
