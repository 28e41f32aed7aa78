"""The paper's twelve synthetic settings."""

from typing import Any

from hcbench.datasets import Dataset
from hcbench.study.papers.base import Context

SETTINGS: dict[str, dict[str, Any]] = {
    **{f"{d}-d, {r}": {"dimensions": d, "ratio": r} for d in (3, 10) for r in (0.1, 0.3, 0.5, 1.0, 2.0)},
    "30-d, 0.1 to 1.0": {"dimensions": 30, "ratio": [0.1, 1.0]},
    "30-d, 0.3 to 2.0": {"dimensions": 30, "ratio": [0.3, 2.0]},
}
N_CLUSTERS = 45
KMEANS, TAVAZOIE, AVERAGE, TSPLIT = METHODS = ("K-means", "Tavazoie's K-means", "Average linkage", "TSplit")


def draw(ctx: Context, setting: str, seed: int, n_points: int = 7500) -> Dataset:
    """One data set of a setting; a tenth or less of the points in a quick run."""
    size = n_points if ctx.full else max(n_points // 40, 2 * N_CLUSTERS)
    # Settings of one dimension would share their noise if they shared a seed.
    own_seed = 10_000 * (1 + list(SETTINGS).index(setting)) + seed
    return ctx.load("gaussians", seed=own_seed, n_points=size, **SETTINGS[setting])
