"""HappieClust: approximate linkage from a sample of the distances."""

from hcbench.methods.happieclust.method import happieclust

__all__ = ["happieclust"]
