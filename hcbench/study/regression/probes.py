"""Time a small job for each method, in turn with a yardstick, and print the rounds as JSON.

This file is run as a script, against whichever revision of hcbench is on the path. So it uses only
public names. Raise VERSION whenever a job, its input or the yardstick changes.
"""

import gc
import json
import math
import runpy
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy.cluster import hierarchy

import hcbench as hc

VERSION = 1
ROUNDS = 27
# By its path, because the hcbench that is being timed may have another clock, or none.
_timed = runpy.run_path(str(Path(__file__).parents[1] / "runner" / "clock.py"))["timed"]

Job = Callable[[], object]


def jobs() -> tuple[Job, dict[str, Job]]:
    """The yardstick and the probes. Each takes some tens of milliseconds."""
    rng = np.random.default_rng(0)
    X = rng.standard_normal((20, 30))[np.arange(6000) % 20] + rng.standard_normal((6000, 30))
    gappy = np.where(rng.random((900, 30)) < 0.03, np.nan, X[:900])
    levels = np.digitize(X[:500], [-0.6, 0.6])
    tree = hierarchy.linkage(X[:900], "average", "correlation")

    square, long = rng.standard_normal((300, 300)), rng.standard_normal(200_000)

    def yardstick() -> None:
        # Equal parts of four kinds of code, none of it ours: a busy host slows each by another factor.
        hierarchy.linkage(X[:450], "average", "correlation")
        for _ in range(3):
            square @ square
        for _ in range(2):
            np.sort(long)
        for _ in range(1000):
            np.abs(long[:2000] - 1).argmin()

    return yardstick, {
        "linkage, average": lambda: hc.linkage(X[:2000]),
        "linkage, ward": lambda: hc.linkage(X[:2000], "ward", "euclidean"),
        "linkage, complete with gaps": lambda: hc.linkage(gappy, "complete"),
        "order_leaves": lambda: hc.order_leaves(hc.Tree.from_linkage(tree), X[:900]),
        "kary": lambda: hc.kary(X[:300]),
        "tsplit": lambda: hc.tsplit(X[:3000], 20),
        "happieclust": lambda: hc.happieclust(X[:2000], n_distances=30_000),
        "fast_linkage": lambda: hc.fast_linkage(X[:1500], exact_below=150),
        "bhc": lambda: hc.bhc(levels, discrete=True, scale=1.0),
        "mitree_k": lambda: hc.mitree_k(X[:1200], 20, n_starts=5),
    }


def time_rounds(yardstick: Job, probes: dict[str, Job], rounds: int = ROUNDS) -> list[dict[str, Any]]:
    """Each probe's seconds beside the mean of the yardstick's just before and just after it."""
    rows: list[dict[str, Any]] = []
    working = {}
    for name, probe in probes.items():
        try:
            probe()  # compiles, or loads from the cache
            working[name] = probe
        except Exception as error:
            message = f"{type(error).__name__}: {error}"
            rows.append({"probe": name, "seconds": math.nan, "yardstick": math.nan, "message": message})
    yardstick()
    gc.collect()
    before = _timed(yardstick)[1]
    for _ in range(rounds):
        for name, probe in working.items():
            seconds, after = _timed(probe)[1], _timed(yardstick)[1]
            rows.append({"probe": name, "seconds": seconds, "yardstick": (before + after) / 2, "message": ""})
            before = after
    return [{**row, "version": VERSION} for row in rows]


if __name__ == "__main__":
    json.dump(time_rounds(*jobs()), sys.stdout)
