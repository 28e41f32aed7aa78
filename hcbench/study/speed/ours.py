"""Our side of each case, through the public functions and with their defaults."""

from copy import copy
from typing import TYPE_CHECKING, Any

import numpy as np

import hcbench as hc
from hcbench.study.runner.clock import timed
from hcbench.study.speed.case import Answer, Inputs
from hcbench.study.speed.peers import read_by

if TYPE_CHECKING:
    from hcbench.core.tree import Tree


def _tree(clustering: "hc.Clustering") -> "Tree":
    assert clustering.tree is not None
    return clustering.tree


def linkage(inputs: Inputs, method: str = "average", metric: str = "correlation") -> "Tree":
    return _tree(hc.linkage(inputs["X"], method, metric))


def fast_linkage(inputs: Inputs) -> "Tree":
    X = inputs["X"]
    # A warm-up or a quick run is too small to reach the approximation by itself.
    options: dict[str, Any] = {"exact_below": len(X) // 10} if len(X) < 20_000 else {}
    return _tree(hc.fast_linkage(X, metric="correlation", **options))


def order(inputs: Inputs, data: str, metric: str) -> np.ndarray:
    # A tree remembers its layout; a copy makes every repeat work it out again.
    return hc.order_leaves(copy(inputs["tree"]), inputs[data], metric=metric).leaves()


def kary(inputs: Inputs, k: int, ordered: bool) -> "Tree":
    tree = _tree(hc.kary(inputs["X"], k=k))
    return hc.order_leaves(tree, inputs["X"]) if ordered else tree


def bhc_pass(inputs: Inputs) -> np.ndarray | None:
    return hc.bhc(inputs["levels"], discrete=True, scale=1.0).labels


def bhc_search(inputs: Inputs) -> np.ndarray | None:
    return hc.bhc(inputs["levels"], discrete=True).labels


def tsplit(inputs: Inputs, **options: Any) -> np.ndarray | None:
    return hc.tsplit(inputs["X"], inputs["k"], **options).labels


def happieclust(inputs: Inputs) -> Answer:
    """The figure is the share of the time that the similarity join took."""
    found, seconds = timed(hc.happieclust, inputs["X"], n_distances=inputs["n_distances"])
    return Answer(_tree(found), figure=found.info["seconds"]["join"] / seconds)


def mitree(inputs: Inputs) -> np.ndarray | None:
    return hc.mitree_k(inputs["distances"], inputs["k"], metric="precomputed", n_starts=1).labels


def graph_linkage(inputs: Inputs) -> np.ndarray | None:
    return hc.graph_linkage(inputs["X"]).labels


def find_modules(inputs: Inputs) -> np.ndarray | None:
    return hc.find_modules(inputs["X"]).labels


def purity(inputs: Inputs, shape: str) -> float:
    return hc.metrics.dendrogram_purity(copy(inputs[shape][1]), inputs["truth"])


def jdr(inputs: Inputs, shape: str) -> float:
    exact, other = map(copy, inputs[shape])
    return hc.metrics.jdr(other, exact, inputs["X"])


def conservation(inputs: Inputs, shape: str) -> float:
    return hc.metrics.subtree_conservation(*map(copy, inputs[shape]))


def enrichment(inputs: Inputs, shape: str) -> np.ndarray:
    return hc.metrics.subtree_enrichment(copy(inputs[shape]), inputs["gene_sets"]).log10_p


def read_matrix(inputs: Inputs) -> Answer:
    return read_by(hc.read_matrix, inputs["path"])


def draw(inputs: Inputs) -> Answer:
    """Write the pictures that `hcbench cluster` does. Answer how many colours each PNG has."""
    from PIL import Image

    from hcbench.plots.cluster_profiles import profile_plots
    from hcbench.plots.heatmap import heatmap
    from hcbench.plots.style import save_figure

    frame, labels, folder = inputs["frame"], inputs["labels"], inputs["folder"]
    whole = heatmap(frame, row_tree=copy(inputs["tree"]), labels=labels)
    headings = [f"Cluster {label + 1}" for label in range(labels.max() + 1)]
    profiles = profile_plots(
        frame.to_numpy(), labels, column_names=list(frame.columns), headings=headings, value_name="value"
    )
    for name in ("heatmap.png", "heatmap.pdf", "heatmap.svg", "profiles.png", "profiles.pdf"):
        save_figure(whole if name.startswith("heatmap") else profiles, folder / name, dpi=250)

    def colours(name: str) -> int:
        with Image.open(folder / name) as image:
            return len(image.getcolors(image.width * image.height) or ())

    return Answer(lambda: [colours("heatmap.png"), colours("profiles.png")])
