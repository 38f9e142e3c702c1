"""Which sheets a job needs, who may weigh them, and which must be repeated."""
