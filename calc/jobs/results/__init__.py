"""What a job's finished sheets say of each weight, and the conditions on the job as a whole."""
