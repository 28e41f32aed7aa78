"""WGCNA and dynamicTreeCut, through the R scripts beside this file."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from hcbench.core.checks import as_matrix, check_fraction, check_int, check_metric, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.command import r_version, run_command
from hcbench.core.types import Floats, MatrixLike
from hcbench.methods.baselines.common import check_positive


def wgcna(
    X: MatrixLike,
    *,
    power: float = 12,
    min_size: int = 5,
    deep_split: int = 2,
    merge_height: float = 0.15,
    seed: int = 0,
) -> Clustering:
    """Modules of a signed co-expression network, in one block. Grey genes get the label -1."""
    result = _run(
        "WGCNA",
        "wgcna.R",
        as_matrix(X),
        power=check_positive("power", power),
        min_size=check_int("min_size", min_size, 2),
        deep_split=check_int("deep_split", deep_split, 0, 4),
        merge_height=check_fraction("merge_height", merge_height),
        seed=check_int("seed", seed, 0, 2**31 - 1),
    )
    return replace(result, names=row_names(X))


def dynamic_tree_cut(
    X: MatrixLike, *, min_size: int = 5, deep_split: int = 2, metric: str = "correlation"
) -> Clustering:
    """R's average linkage, cut by the hybrid method. Rows in no cluster get the label -1."""
    check_metric("dynamic_tree_cut", metric, ("correlation", "euclidean"))
    result = _run(
        "dynamicTreeCut",
        "dynamic_tree_cut.R",
        as_matrix(X),
        min_size=check_int("min_size", min_size, 2),
        deep_split=check_int("deep_split", deep_split, 0, 4),
        metric=metric,
    )
    return replace(result, names=row_names(X))


def _run(package: str, script: str, values: Floats, **arguments: Any) -> Clustering:
    if r_version(package) is None:
        raise ImportError(
            f"this method needs Rscript on the PATH and the R package {package}; "
            f"Debian and Ubuntu have them as r-cran-{package.lower()}"
        )
    return run_command(["Rscript", str(Path(__file__).with_name(script))], values, **arguments)
