"""The one table of methods, shared by the library, the command line and the workflow.

Importing it imports no method.
"""

import importlib
import importlib.util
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
    #: A readable name.
    title: str = ""
    #: Optional Python modules, and R packages as "R:name", without which it cannot run.
    needs: tuple[str, ...] = ()
    #: Files beside its module that decide its result.
    depends: tuple[str, ...] = ()

    @property
    def is_baseline(self) -> bool:
        """Whether it is another library's method, here for comparison."""
        return self.module.startswith(_BASELINES)

    def missing(self) -> list[str]:
        """Those of its `needs` that this machine lacks."""
        return [need for need in self.needs if version_of(need) is None]

    def load(self) -> Callable[..., Any]:
        return getattr(importlib.import_module(self.module), self.name)

    def parameters(self) -> dict[str, inspect.Parameter]:
        """The parameters after ``X``."""
        return dict(list(inspect.signature(self.load()).parameters.items())[1:])


def version_of(need: str) -> str | None:
    """None unless a Python module, or an R package written ``R:name``, is installed."""
    if need.startswith("R:"):
        from hcbench.core.command import r_version  # needs NumPy

        return r_version(need.removeprefix("R:"))
    return "installed" if importlib.util.find_spec(need) else None


METHODS = {
    method.name: method
    for method in (
        Method(
            "linkage",
            "hcbench.methods.linkage",
            "exact agglomerative linkage",
            title="Exact linkage",
            takes_gaps=True,
            choices={"method": _LINKAGES},
        ),
        Method(
            "fast_linkage",
            "hcbench.methods.fast_linkage",
            "approximate average linkage",
            title="Fast linkage",
            takes_gaps=True,
        ),
        Method(
            "graph_linkage",
            "hcbench.methods.graph_linkage",
            "a tree from a graph of shared neighbours",
            title="Graph linkage",
        ),
        Method(
            "find_modules",
            "hcbench.methods.modules",
            "tight modules of genes, without the genes that fit none",
            title="Tight modules",
            takes_gaps=True,
        ),
        Method(
            "kary",
            "hcbench.methods.kary",
            "k-ary clustering (Bar-Joseph et al.)",
            title="K-ary clustering",
            takes_gaps=True,
        ),
        Method("tsplit", "hcbench.methods.tsplit", "top-down splitting (Wang et al.)", title="TSplit"),
        Method(
            "happieclust",
            "hcbench.methods.happieclust",
            "linkage on sampled distances (Kull and Vilo)",
            title="HappieClust",
            takes_gaps=True,
            choices={"method": _LINKAGES[:3]},
        ),
        Method("bhc", "hcbench.methods.bhc", "Bayesian hierarchical clustering (Savage et al.)", title="BHC"),
        Method(
            "mitree_k",
            "hcbench.methods.mitree",
            "matrix incision into K clusters (Kim et al.)",
            title="MITree-K",
            takes_gaps=True,
        ),
        Method(
            "kmeans",
            f"{_BASELINES}.k_means",
            "scikit-learn's K-means",
            title="K-means",
            choices={"init": ("k-means++", "random", "tavazoie")},
        ),
        Method(
            "bisecting_kmeans",
            f"{_BASELINES}.bisecting",
            "scikit-learn's bisecting K-means",
            title="Bisecting K-means",
        ),
        Method("som", f"{_BASELINES}.kohonen", "MiniSom's self-organising map", title="Self-organising map"),
        Method(
            "scipy_linkage",
            f"{_BASELINES}.scipy_tree",
            "SciPy's linkage and leaf ordering",
            title="SciPy's linkage",
            choices={"method": _LINKAGES},
        ),
        Method(
            "leiden",
            f"{_BASELINES}.communities",
            "igraph's communities in a graph of shared neighbours, as in Seurat and Scanpy",
            title="Leiden",
            needs=("igraph",),
        ),
        Method(
            "spectral",
            f"{_BASELINES}.spectral_cut",
            "scikit-learn's K-means on the eigenvectors of a neighbour graph",
            title="Spectral clustering",
        ),
        Method(
            "gaussian_mixture",
            f"{_BASELINES}.mixture",
            "scikit-learn's mixture of Gaussians",
            title="Gaussian mixture",
            choices={"covariance": ("auto", "full", "tied", "diag", "spherical")},
        ),
        Method(
            "hdbscan",
            f"{_BASELINES}.density",
            "scikit-learn's dense regions, with other rows left as noise",
            title="HDBSCAN",
        ),
        Method(
            "paris",
            f"{_BASELINES}.paris_tree",
            "scikit-network's tree on a graph of shared neighbours (Bonald et al.)",
            title="Paris",
            needs=("sknetwork",),
        ),
        Method(
            "genie",
            f"{_BASELINES}.genie_tree",
            "genieclust's single linkage with balanced sizes (Gagolewski et al.)",
            title="Genie",
            needs=("genieclust",),
        ),
        Method(
            "ica",
            f"{_BASELINES}.independent",
            "overlapping gene modules from scikit-learn's independent components",
            title="FastICA",
        ),
        Method(
            "wgcna",
            f"{_BASELINES}.r_modules",
            "gene modules of a signed co-expression network, in R (Langfelder and Horvath)",
            title="WGCNA",
            takes_gaps=True,
            needs=("R:WGCNA",),
            depends=("wgcna.R",),
        ),
        Method(
            "dynamic_tree_cut",
            f"{_BASELINES}.r_modules",
            "average linkage, cut by the shape of its branches, in R (Langfelder et al.)",
            title="Dynamic tree cut",
            takes_gaps=True,
            needs=("R:dynamicTreeCut",),
            depends=("dynamic_tree_cut.R",),
        ),
        Method(
            "random",
            f"{_BASELINES}.chance",
            "random labels, which show what a score is worth by chance",
            title="Random labels",
            takes_gaps=True,
        ),
    )
}
