"""Results as text, tables and JSON fields, with one file to a kind of result."""
