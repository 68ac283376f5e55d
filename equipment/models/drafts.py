"""A tree that is being edited."""
