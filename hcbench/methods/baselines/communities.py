"""igraph's Leiden algorithm."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from hcbench.core.clustering import Clustering
from hcbench.core.types import MatrixLike
from hcbench.methods.baselines.common import as_partition, check_positive, points_under, require
from hcbench.methods.baselines.neighbours import shared_neighbours

with suppress(ImportError):  # here, so that the import is no part of a timed call
    import igraph

_ITERATIONS = 2  # as in igraph and Scanpy
_MOST_TRIALS = 30
_RANGE = 1e4  # the search stays within this factor of the first resolution


def leiden(
    X: MatrixLike,
    n_clusters: int | None = None,
    *,
    resolution: float = 1.0,
    n_neighbours: int | None = None,
    metric: str = "euclidean",
    seed: int = 0,
) -> Clustering:
    """Communities of high modularity in the graph of shared neighbours.

    Given ``n_clusters``, the resolution is bisected until it gives that many, or else the nearest
    count that was seen. ``info["resolution"]`` is the one that was used.
    """
    require("igraph", "igraph")
    check_positive("resolution", resolution)
    points = points_under(X, metric, n_clusters)
    edges = sparse.triu(shared_neighbours(points, n_neighbours), format="coo")
    graph = igraph.Graph(len(points), np.column_stack([edges.row, edges.col]))
    graph.es["weight"] = edges.data.tolist()

    trials = {}
    low, high = resolution / _RANGE, resolution * _RANGE
    for _ in range(_MOST_TRIALS):
        found = trials[resolution] = _communities(graph, resolution, seed)
        if n_clusters in (None, len(found)):
            break
        low, high = (resolution, high) if len(found) < (n_clusters or 0) else (low, resolution)
        resolution = math.sqrt(low * high)
    best = min(trials, key=lambda tried: abs(len(trials[tried]) - (n_clusters or 0)))
    return replace(as_partition(trials[best].membership, X), info={"resolution": best})


def _communities(graph: Any, resolution: float, seed: int) -> Any:
    igraph.set_random_number_generator(random.Random(int(seed)))
    try:
        return graph.community_leiden("modularity", "weight", resolution, n_iterations=_ITERATIONS)
    finally:
        igraph.set_random_number_generator(random)  # igraph's default
