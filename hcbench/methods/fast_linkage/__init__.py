"""Approximate average linkage for very many rows."""

from hcbench.methods.fast_linkage.approximate import fast_linkage

__all__ = ["fast_linkage"]
