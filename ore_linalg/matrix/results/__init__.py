"""The objects that the methods return."""
