"""The one table of methods, shared by the library, the command line and the workflow.

Importing it imports no method.
"""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

_BASELINES = "hcbench.methods.baselines"
_LINKAGES = ("single", "complete", "average", "weighted", "centroid", "median", "ward")


@dataclass(frozen=True)
class Method:
    """Where a method lives and what it can take. Its parameters are those of its signature."""

    name: str
    module: str
    summary: str
    takes_gaps: bool = False
    #: The values of some parameters, so that a config can be checked without importing the method.
    choices: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def is_baseline(self) -> bool:
        """Whether it is another library's method, here for comparison."""
        return self.module.startswith(_BASELINES)

    def load(self) -> Callable[..., Any]:
        return getattr(importlib.import_module(self.module), self.name)

    def parameters(self) -> dict[str, inspect.Parameter]:
        """The parameters after ``X``."""
        return dict(list(inspect.signature(self.load()).parameters.items())[1:])


METHODS = {
    method.name: method
    for method in (
        Method(
            "linkage",
            "hcbench.methods.linkage",
            "exact agglomerative linkage",
            takes_gaps=True,
            choices={"method": _LINKAGES},
        ),
        Method(
            "fast_linkage", "hcbench.methods.fast_linkage", "approximate average linkage", takes_gaps=True
        ),
        Method("kary", "hcbench.methods.kary", "k-ary clustering (Bar-Joseph et al.)", takes_gaps=True),
        Method("tsplit", "hcbench.methods.tsplit", "top-down splitting (Wang et al.)"),
        Method(
            "happieclust",
            "hcbench.methods.happieclust",
            "linkage on sampled distances (Kull and Vilo)",
            takes_gaps=True,
            choices={"method": _LINKAGES[:3]},
        ),
        Method("bhc", "hcbench.methods.bhc", "Bayesian hierarchical clustering (Savage et al.)"),
        Method(
            "mitree_k",
            "hcbench.methods.mitree",
            "matrix incision into K clusters (Kim et al.)",
            takes_gaps=True,
        ),
        Method(
            "kmeans",
            f"{_BASELINES}.k_means",
            "scikit-learn's K-means",
            choices={"init": ("k-means++", "random", "tavazoie")},
        ),
        Method("bisecting_kmeans", f"{_BASELINES}.bisecting", "scikit-learn's bisecting K-means"),
        Method("som", f"{_BASELINES}.kohonen", "MiniSom's self-organising map"),
        Method(
            "scipy_linkage",
            f"{_BASELINES}.scipy_tree",
            "SciPy's linkage and leaf ordering",
            choices={"method": _LINKAGES},
        ),
    )
}
