"""Tests and intervals. Nothing here knows a file."""
