"""The benchmark study behind the workflow."""
