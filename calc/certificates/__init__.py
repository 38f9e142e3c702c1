"""What stands in the way of issuing a record, and the certificate that it gets."""
