"""Exact agglomerative clustering."""

from hcbench.methods.linkage.exact import linkage

__all__ = ["linkage"]
