"""A config in; checked runs and their fingerprints out."""
