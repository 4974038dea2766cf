"""A system near one point: indicial matrices, induced recurrences and series."""
