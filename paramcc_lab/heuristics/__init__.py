"""Methods that find clusterings without an LP."""
