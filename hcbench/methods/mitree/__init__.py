"""MITree-K: partitions by matrix incision, and their proximity graphs (Kim et al. 2002)."""

from hcbench.methods.mitree.api import incision_index, mitree_k
from hcbench.methods.mitree.proximity import ProximityGraph, proximity_graph

__all__ = ["ProximityGraph", "incision_index", "mitree_k", "proximity_graph"]
