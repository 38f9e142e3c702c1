"""What any form is made of: fields, records, documents and words. Nothing here knows about weights."""
