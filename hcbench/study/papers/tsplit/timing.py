"""Figure 10, Table 4, and the share of the buffer zone in the time of a split."""

import numpy as np
import pandas as pd

from hcbench.core.parallel import n_threads, use_threads
from hcbench.methods.linkage import linkage
from hcbench.methods.tsplit import bisect, tsplit
from hcbench.study.papers.base import Context
from hcbench.study.papers.tsplit.settings import AVERAGE, N_CLUSTERS, TSPLIT, draw
from hcbench.study.runner.clock import timed

_SETTING = "30-d, 0.1 to 1.0"
_LARGEST_LINKAGE = 15_000  # its distance matrix grows to 7 GB at 30,000 points


def scaling(ctx: Context) -> dict[str, pd.DataFrame]:
    """Serial times on random subsets of 30,000 points."""
    rows = []
    with use_threads(1):
        for seed in range(3 if ctx.full else 1):
            X = draw(ctx, _SETTING, seed, 30_000).X
            if seed == 0:  # load the kernels
                tsplit(X[:7500], N_CLUSTERS)
                linkage(X[:3750], "average", "euclidean")
            for n in (len(X) // share for share in (16, 8, 4, 2, 1)):
                rows.append((seed, n, TSPLIT, timed(tsplit, X[:n], N_CLUSTERS)[1]))
                if n <= _LARGEST_LINKAGE:
                    rows.append((seed, n, AVERAGE, timed(linkage, X[:n], "average", "euclidean")[1]))
    return {"scaling": pd.DataFrame(rows, columns=["seed", "n", "method", "seconds"])}


def threads(ctx: Context) -> dict[str, pd.DataFrame]:
    """Times on as many of 1, 2, 4 and 8 threads as the job has, and those of one split of noise."""
    counts = [count for count in (1, 2, 4, 8) if count <= n_threads()]
    rows, shares = [], []
    tsplit(draw(ctx, _SETTING, 0, 25_000).X, N_CLUSTERS)
    for seed in range(3 if ctx.full else 1):
        for n in (25_000, 50_000, 100_000):
            X = draw(ctx, _SETTING, seed, n).X
            for count in counts:
                with use_threads(count):
                    seconds = min(timed(tsplit, X, N_CLUSTERS)[1] for _ in range(2))
                rows.append((seed, len(X), count, seconds))
        X = np.random.default_rng(seed).standard_normal((30_000 if ctx.full else 500, 30))
        with use_threads(1):
            split, seconds = timed(bisect, X)
            shares.append((seed, split.in_buffer.sum(), 1 - timed(bisect, X, buffer=None)[1] / seconds))
    return {
        "threads": pd.DataFrame(rows, columns=["seed", "n", "threads", "seconds"]),
        "buffer_time": pd.DataFrame(shares, columns=["seed", "in_buffer", "share"]),
    }
