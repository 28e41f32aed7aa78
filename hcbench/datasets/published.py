"""What other benchmarks have published for our data sets, to be shown beside our results."""

from __future__ import annotations

import pandas as pd

from hcbench.datasets.frames import read_r_objects
from hcbench.datasets.loading import fetch_file
from hcbench.datasets.sources import Sources

CELLBENCH_FILE = "cluster_evaluation_result.Rds"
_SETS = {
    "sc_CELseq2": ("cellbench_3cl", ""),
    **{f"sc_Celseq2_5cl_p{plate}": ("cellbench_5cl", f"plate {plate}") for plate in (1, 2, 3)},
    "RNAmix_CELseq2": ("cellbench_rnamix", ""),
    "cellmix3": ("cellbench_cellmix", ""),
}
_PIPELINES = {
    "Seurat pipeline": ("Seurat_pipe", "none"),  # it normalises for itself
    "Seurat, resolution 0.6": ("Seurat_0.6", "scran"),
    "RaceID3": ("RaceID3", "scran"),
    "SC3": ("SC3", "scran"),
}


def cellbench_pipelines(sources: Sources | None = None) -> pd.DataFrame:
    """The scores of Tian et al. (2019), from their result file.

    The named pipelines are without imputation. The median and the best are over every combination
    of normalisation, imputation and clustering. None was held to the true number of clusters.

    Returns
    -------
    DataFrame
        ``dataset`` (our name), ``part``, ``pipeline``, ``adjusted_rand`` and ``clusters``. The authors
        scored each plate of `cellbench_5cl` alone, which ``part`` names; elsewhere it is "".

    Raises
    ------
    Unavailable
        If the file cannot be had.
    """
    keys = ["data", "clustering_method", "norm_method", "impute_method"]
    results = read_r_objects(fetch_file(CELLBENCH_FILE, sources=sources))
    results = results.astype(dict.fromkeys([*keys, "clustering_evaluation"], str))
    table = results.pivot(index=keys, columns="clustering_evaluation", values="result")
    rows = []
    for theirs, ours in _SETS.items():
        runs = table.loc[theirs, ["ARI", "cluster_number"]].dropna(subset="ARI")
        chosen = {name: runs.loc[(*steps, "no_impute")] for name, steps in _PIPELINES.items()}
        chosen["Median of all combinations"] = runs.median()
        chosen["Best of all combinations"] = runs.loc[runs["ARI"].idxmax()]
        rows += [(*ours, name, *run) for name, run in chosen.items()]
    return pd.DataFrame(rows, columns=["dataset", "part", "pipeline", "adjusted_rand", "clusters"])
