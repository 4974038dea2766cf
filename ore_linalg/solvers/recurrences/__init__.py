"""Systems for sequences: their singular indices and their terms."""
