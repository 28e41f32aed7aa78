"""16-bit copies of the cluster means, which give cheap lower bounds on cluster distances.

A cluster distance is (norm + norm' - 2 mean . mean') / (weight + weight'). Norms and weights allow for
the worst that rounding can do, so the codes can rule a pair out. They never decide a merge.
"""

from typing import NamedTuple

import numpy as np

from hcbench.core.inner import fetch, fetch_cell, free_sum, inlined, inner
from hcbench.core.jit import kernel
from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.clusters import Clusters

SCALE, NORM, WEIGHT = range(3)
_CODE_LENGTH = 32000  # of every coded row, so that values fit 16 bits and dot products 32
# If coding moves two means by r in all, then distance^2 >= (1 - s) coded distance^2 - r^2 / s.
_SLACK = 2.0**-10


class Screen(NamedTuple):
    """The coded means, by cluster."""

    codes: Ints
    words: Ints  # the same memory, two codes to an int32
    terms: Floats  # SCALE, NORM, WEIGHT
    centre: Floats  # subtracted first, because the error of a code grows with its length


def start_screen(clusters: Clusters, names: Ints, spare: int = 0) -> Screen:
    """Code these clusters, and leave ``spare`` rows at the end for other points."""
    n, d = clusters.points.shape
    codes = np.zeros((n + spare, d + d % 2), np.int16)
    centre = np.median(clusters.points[names[:: len(names) // 256 + 1]], axis=0)
    screen = Screen(codes, codes.view(np.int32), np.zeros((n + spare, 3), np.float32), centre)
    thread_map(lambda span: encode_clusters(clusters, screen, names[slice(*span)]), spans(len(names), 4096))
    return screen


@inner
def encode(screen: Screen, i: int, point: Floats, offset: Floats, spread: float, weight: float) -> None:
    """Code ``point + offset`` as row ``i``. The offset may be empty."""
    centre, codes = screen.centre, screen.codes[i]
    length = coded = error = 0.0
    for k in range(len(point)):
        value = (point[k] - centre[k]) + (offset[k] if len(offset) else 0.0)
        length = free_sum(length, value * value)
    scale = np.float64(np.float32(np.sqrt(length) / _CODE_LENGTH + 1e-30))
    inverse = 1 / scale
    for k in range(len(point)):
        value = (point[k] - centre[k]) + (offset[k] if len(offset) else 0.0)
        code = np.rint(value * inverse)
        codes[k] = np.int32(code)
        coded = free_sum(coded, code * code)
        error = free_sum(error, (value - scale * code) * (value - scale * code))
    # The two small constants cover rounding and underflow in the float32 sums of the screening.
    norm = (scale * scale * coded + spread) * (1 - 2e-6) - 1e-28 - 2 * error / (_SLACK * (1 - _SLACK))
    screen.terms[i, SCALE], screen.terms[i, NORM], screen.terms[i, WEIGHT] = (
        scale,
        norm,
        weight / (1 - _SLACK),
    )


@inner
def encode_cluster(clusters: Clusters, screen: Screen, i: int) -> None:
    weight = 0.5 / clusters.size[i] if clusters.ward else 1.0
    if len(clusters.gaps.means):
        weight = 2.0  # filled gaps give no true bound, so only what looks twice as far is ruled out
    encode(screen, i, clusters.points[i], clusters.offset[i], clusters.spread[i], weight)


@kernel
def encode_clusters(clusters: Clusters, screen: Screen, names: Ints) -> None:
    for i in names:
        encode_cluster(clusters, screen, i)


@inlined
def fetch_codes(screen: Screen, i: int) -> None:
    """Start loading a cluster's codes. The processor follows a longer row by itself."""
    words = screen.words[i]
    for k in range(16, min(len(words), 256), 16):
        fetch_cell(words, k)
    fetch_cell(words, 0)
    fetch_cell(words, len(words) - 1)
    fetch(screen.terms[i])


@inner
def coded_bound(screen: Screen, i: int, j: int) -> float:
    """A lower bound on the distance of two clusters, for an eighth of the memory traffic."""
    x, y, terms = screen.codes[i], screen.codes[j], screen.terms
    product = np.int32(0)
    for k in range(len(x)):
        product = np.int32(product + x[k] * y[k])
    total = np.float64(terms[i, NORM]) + terms[j, NORM] - 2.0 * terms[i, SCALE] * terms[j, SCALE] * product
    return float(total / (terms[i, WEIGHT] + terms[j, WEIGHT]))
