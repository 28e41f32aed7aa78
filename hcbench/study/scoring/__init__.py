"""Stored clusterings in; scores and the result tables out."""
