"""Fast, checked clustering methods for gene expression.

Rows of ``X`` are the things to cluster, and NaN means missing. Names load on first use, so that
importing the package compiles nothing and costs almost nothing.
"""

import importlib
from typing import TYPE_CHECKING, Any

from hcbench.version import __version__ as __version__

_EXPORTS = {
    "Clustering": "hcbench.core.clustering",
    "Tree": "hcbench.core.tree",
    "bhc": "hcbench.methods.bhc",
    "clustermap": "hcbench.analysis.clustermap",
    "fast_linkage": "hcbench.methods.fast_linkage",
    "find_modules": "hcbench.methods.modules",
    "graph_linkage": "hcbench.methods.graph_linkage",
    "happieclust": "hcbench.methods.happieclust",
    "kary": "hcbench.methods.kary",
    "linkage": "hcbench.methods.linkage",
    "mitree_k": "hcbench.methods.mitree",
    "order_leaves": "hcbench.methods.ordering",
    "read_matrix": "hcbench.io",
    "tsplit": "hcbench.methods.tsplit",
}
_SUBPACKAGES = ("datasets", "estimators", "io", "metrics")
__all__ = sorted(_EXPORTS)

if TYPE_CHECKING:
    # A digest of a user's code follows these, too.
    from hcbench import datasets as datasets
    from hcbench import estimators as estimators
    from hcbench import io as io
    from hcbench import metrics as metrics
    from hcbench.analysis.clustermap import clustermap as clustermap
    from hcbench.core.clustering import Clustering as Clustering
    from hcbench.core.tree import Tree as Tree
    from hcbench.io import read_matrix as read_matrix
    from hcbench.methods.bhc import bhc as bhc
    from hcbench.methods.fast_linkage import fast_linkage as fast_linkage
    from hcbench.methods.graph_linkage import graph_linkage as graph_linkage
    from hcbench.methods.happieclust import happieclust as happieclust
    from hcbench.methods.kary import kary as kary
    from hcbench.methods.linkage import linkage as linkage
    from hcbench.methods.mitree import mitree_k as mitree_k
    from hcbench.methods.modules import find_modules as find_modules
    from hcbench.methods.ordering import order_leaves as order_leaves
    from hcbench.methods.tsplit import tsplit as tsplit


def __getattr__(name: str) -> Any:
    if name in _EXPORTS:
        return getattr(importlib.import_module(_EXPORTS[name]), name)
    if name in _SUBPACKAGES:
        return importlib.import_module(f"hcbench.{name}")
    raise AttributeError(f"module 'hcbench' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_SUBPACKAGES, "__version__"]
