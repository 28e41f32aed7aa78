"""The speed cases of exact linkage."""

from functools import partial

import numpy as np

from hcbench.study.speed import checks, inputs, ours, peers
from hcbench.study.speed.case import OURS, Case, Contender, LargeCase, Ours

GRAM = "NumPy Gram + fastcluster"
VECTOR = "fastcluster.linkage_vector"
GENIE = "genieclust"
EISEN = (2466, 780, 246)
HSMM = (16_725, 5_290, 1_672)

_AVERAGE = Ours(OURS, ours.linkage, check=checks.same_heights)
# Calls of milliseconds vary more, and repeats of them cost nothing.
_BRIEF = 15


def _euclidean(method: str) -> Contender:
    return Ours(OURS, partial(ours.linkage, method=method, metric="euclidean"), check=checks.same_heights)


def _gram(method: str = "average", metric: str = "correlation") -> Contender:
    call = partial(peers.gram_fastcluster, method=method, metric=metric)
    # Its two matrices take 12 n^2 bytes: 4.8 GB at this size.
    return Contender(GRAM, call, needs="fastcluster", largest=20_000)


def _fastcluster(method: str, routine: str = "linkage_vector") -> Contender:
    call = partial(peers.fastcluster_points, method=method, routine=routine)
    return Contender(f"fastcluster.{routine}", call, needs="fastcluster")


LINKAGE = (
    LargeCase(
        "hsmm",
        "Average linkage, correlation, HSMM 16,725 x 271",
        partial(inputs.real, name="hsmm"),
        HSMM,
        (Ours(OURS, ours.linkage, check=checks.exact_average), _gram()),
        patience=60,  # the peer's time varies by half, so it needs all five rounds too
        one_thread_below=np.inf,
    ),
    LargeCase(
        "large",
        "Average linkage, correlation, 100,000 x 100",
        partial(inputs.gaussians, dimensions=100),
        (100_000, 10_000),
        (Ours(OURS, ours.linkage, check=checks.exact_average), _gram()),
    ),
    *(
        Case(
            f"wide_{n}",
            f"Average linkage, correlation, {n:,} x 20,000",
            partial(inputs.gaussians, dimensions=20_000),
            (n,),
            (_AVERAGE, _gram()),
            warm_size=n // 2,
            quick_sizes=(n // 2,),
            repeats=repeats,
        )
        for n, repeats in ((1000, 5), (100, _BRIEF))
    ),
    Case(
        "small",
        "Average linkage, correlation, 1,000 x 12",
        partial(inputs.gaussians, dimensions=12),
        (1000,),
        (_AVERAGE, _gram(), Contender("SciPy", peers.scipy_average)),
        repeats=_BRIEF,
    ),
    LargeCase(
        "ward",
        "Ward, Euclidean, 20,000 x 50",
        partial(inputs.gaussians, dimensions=50),
        (20_000, 2_000),
        (_euclidean("ward"), _fastcluster("ward", "linkage"), _fastcluster("ward")),
    ),
    *(
        LargeCase(
            method,
            f"{method.capitalize()} linkage, Euclidean, 10,000 x 100",
            partial(inputs.gaussians, dimensions=100),
            (10_000,) if method == "weighted" else (10_000, 3_160, 1_000),
            (_euclidean(method), _gram(method, "euclidean")),
        )
        for method in ("single", "complete", "average", "weighted")
    ),
    *(
        LargeCase(
            f"single_{dimensions}",
            f"Single linkage, Euclidean, 20,000 x {dimensions}",
            partial(inputs.gaussians, dimensions=dimensions),
            (20_000,),
            (_euclidean("single"), Contender(GENIE, peers.genie_single, needs="genieclust")),
            repeats=repeats,
        )
        for dimensions, repeats in ((10, 5), (2, _BRIEF))
    ),
    *(
        LargeCase(
            method,
            f"{method.capitalize()} linkage, Euclidean, 10,000 x 10",
            partial(inputs.gaussians, dimensions=10),
            (10_000,),
            (_euclidean(method), _fastcluster(method)),
            patience=2,
        )
        for method in ("centroid", "median")
    ),
    Case(
        "gaps",
        "Average linkage with gaps, Eisen 2,466 x 79",
        partial(inputs.real, name="eisen"),
        EISEN,
        (_AVERAGE, Contender("Bio.Cluster", peers.biopython_average, needs="Bio")),
    ),
    Case(
        "gaps_large",
        "Average linkage with gaps, 10,000 x 100",
        partial(inputs.with_gaps, dimensions=100),
        (10_000,),
        (Ours(OURS, ours.linkage, check=checks.mean_distances),),
        patience=2,
    ),
)
