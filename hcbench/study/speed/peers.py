"""The peers, each called in its fastest ordinary way.

Imports are local, so that each measuring process loads one peer and a missing one harms no other.
"""

import hashlib
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from hcbench.study.runner.clock import processor_seconds
from hcbench.study.speed.case import Answer, Inputs

_SERIATION = """
suppressMessages(library(seriation))
args <- commandArgs(trailingOnly = TRUE)
n <- as.integer(args[2])
read <- function(name, count) readBin(file.path(args[1], name), "double", count)
d <- structure(read("distances", n * (n - 1) / 2), Size = n, class = "dist")
tree <- structure(list(merge = matrix(as.integer(read("merge", 2 * (n - 1))), ncol = 2),
                       height = read("height", n - 1), order = as.integer(read("order", n))),
                  class = "hclust")
small <- dist(matrix(runif(60), 20))
invisible(reorder(hclust(small), small, method = "OLO"))
megabytes <- function(field) {
  if (!file.exists("/proc/self/status")) return(NaN)
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("[^0-9]", "", line)) * 1024 / 1e6
}
invisible(gc())
before <- megabytes("VmRSS")
start <- Sys.time()
ordered <- reorder(tree, d, method = "OLO")
cat(as.numeric(Sys.time() - start, units = "secs"), megabytes("VmHWM") - before, ordered$order)
"""


def gram_fastcluster(inputs: Inputs, method: str, metric: str) -> np.ndarray:
    """Take distances from one matrix product, in place, and hand them to fastcluster."""
    import fastcluster
    from scipy.spatial.distance import squareform

    X = inputs["X"]
    if metric == "correlation":
        X = X - X.mean(axis=1, keepdims=True)
        X /= np.linalg.norm(X, axis=1, keepdims=True)
        distances = squareform(X @ X.T, checks=False)
        np.subtract(1.0, distances, out=distances)
    else:
        gram = X @ X.T
        half_squares = np.diag(gram) / 2
        gram -= half_squares
        gram -= half_squares[:, None]
        distances = squareform(gram, checks=False)
        distances *= -2.0
        np.sqrt(np.maximum(distances, 0.0, out=distances), out=distances)
    return np.asarray(fastcluster.linkage(distances, method, preserve_input=False))


def fastcluster_points(inputs: Inputs, method: str, routine: str) -> np.ndarray:
    import fastcluster

    return np.asarray(getattr(fastcluster, routine)(inputs["X"], method))


def genie_single(inputs: Inputs) -> np.ndarray:
    """With no limit on the Gini index, Genie is single linkage, from a spanning tree by a k-d tree."""
    from genieclust import Genie

    found = Genie(1, gini_threshold=1.0, quitefastmst_params={"algorithm": "single_kd_tree"}).fit(inputs["X"])
    return np.column_stack([found.children_, found.distances_])


def biopython_average(inputs: Inputs) -> np.ndarray:
    from Bio import Cluster

    present = ~np.isnan(inputs["X"])
    tree = Cluster.treecluster(np.nan_to_num(inputs["X"]), mask=present.astype(np.intc), method="a", dist="c")
    return np.array([(node.left, node.right, node.distance) for node in tree[:]])


def scipy_average(inputs: Inputs) -> np.ndarray:
    from scipy.cluster import hierarchy

    return np.asarray(hierarchy.linkage(inputs["X"], "average", "correlation"))


def scipy_order(inputs: Inputs) -> np.ndarray:
    from scipy.cluster import hierarchy

    ordered = hierarchy.optimal_leaf_ordering(inputs["Z"], inputs["distances"])
    return np.asarray(hierarchy.leaves_list(ordered))


def seriation_order(inputs: Inputs) -> Answer:
    """Order the same tree in R. R times the ordering alone, without its start or the files."""
    Z = inputs["Z"]
    n = len(Z) + 1
    arrays = {
        "distances": inputs["distances"],
        # hclust numbers leaves -1..-n and merges 1..n-1, and R fills a matrix by column.
        "merge": np.where(Z[:, :2] < n, -Z[:, :2] - 1, Z[:, :2] - n + 1).T,
        "height": Z[:, 2],
        "order": inputs["tree"].leaves() + 1,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, array in arrays.items():
            np.ascontiguousarray(array, dtype=float).tofile(Path(folder, name))
        script = Path(folder, "order.R")
        script.write_text(_SERIATION)
        done = subprocess.run(
            ["Rscript", str(script), folder, str(n)], capture_output=True, text=True, check=False
        )
    if done.returncode:
        raise RuntimeError(f"Rscript failed: {done.stderr.strip()}")
    seconds, peak_mb, *order = done.stdout.split()
    return Answer(np.array(order, dtype=np.int64) - 1, float(seconds), float(peak_mb))


def bisecting_kmeans(inputs: Inputs) -> np.ndarray:
    from sklearn.cluster import BisectingKMeans

    return np.asarray(BisectingKMeans(inputs["k"], random_state=0).fit(inputs["X"]).labels_)


def kmeans_ten_starts(inputs: Inputs) -> np.ndarray:
    from sklearn.cluster import KMeans

    return np.asarray(KMeans(inputs["k"], n_init=10, random_state=0).fit(inputs["X"]).labels_)


def fasterpam(inputs: Inputs) -> np.ndarray:
    import kmedoids

    from hcbench.core.parallel import n_threads

    # It reads columns, so the symmetric matrix in column order (no copy) is several times faster.
    found = kmedoids.fasterpam(inputs["distances"].T, inputs["k"], random_state=0, n_cpu=n_threads())
    return np.asarray(found.labels, dtype=np.int64)


def pynndescent_leiden(inputs: Inputs) -> np.ndarray:
    """Scanpy's route: 15 approximate neighbours, and two iterations of igraph's Leiden at resolution 1."""
    import igraph
    from pynndescent import NNDescent

    from hcbench.core.parallel import n_threads

    X = inputs["X"]
    nearest = NNDescent(X, n_neighbors=15, random_state=0, n_jobs=n_threads()).neighbor_graph[0][:, 1:]
    edges = np.column_stack([np.repeat(np.arange(len(X)), nearest.shape[1]), nearest.ravel()])
    return np.array(igraph.Graph(len(X), edges).community_leiden("modularity", n_iterations=2).membership)


def wgcna(inputs: Inputs) -> Answer:
    """R times the clustering alone, without its start or the files."""
    from hcbench.methods.baselines import r_modules

    found = r_modules.wgcna(inputs["X"])
    return Answer(found.labels, found.info["own_seconds"], np.nan)


def higra_purity(inputs: Inputs, shape: str) -> float:
    import higra

    parents = inputs[shape][1].parents
    tree = higra.Tree(np.append(parents[:-1], len(parents) - 1))  # its root is its own parent
    return float(higra.dendrogram_purity(tree, inputs["truth"]))


def read_csv(inputs: Inputs) -> Answer:
    import pandas as pd

    return read_by(pd.read_csv, inputs["path"], sep="\t", index_col=0)


def read_by(reader: Callable[..., Any], path: Path, **options: Any) -> Answer:
    """Answer a digest of a table's names and of its values to nine decimals, with the processor time."""
    before = processor_seconds()
    frame = reader(path, **options)

    def digest() -> str:
        names = repr([list(frame.index), list(frame.columns)]).encode()
        values = np.nan_to_num(frame.to_numpy(float).round(9), nan=np.inf)
        return hashlib.sha256(names + values.tobytes()).hexdigest()

    return Answer(digest, figure=processor_seconds() - before)
