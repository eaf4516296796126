"""`Result`, its words and its file."""
