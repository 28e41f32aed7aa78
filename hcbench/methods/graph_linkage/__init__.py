"""A tree from a neighbour graph, and cuts of any tree that the same graph guides."""

from hcbench.methods.graph_linkage.api import graph_linkage
from hcbench.methods.graph_linkage.cuts import automatic_cut, robust_cut
from hcbench.methods.graph_linkage.graph import Graph, neighbour_graph

__all__ = ["Graph", "automatic_cut", "graph_linkage", "neighbour_graph", "robust_cut"]
