"""Fill candidate lists from float32 matrix products.

A cluster distance is (norm + norm' - 2 mean . mean') / (weight + weight'). The norms are lowered by
the greatest possible rounding error, so float32 yields a true lower bound and never decides a merge.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import Candidates, offer, settle
from hcbench.methods.linkage.clusters import Clusters, distance, free_sum

TILE = 512
#: A cluster that is still unsure of its neighbour after a search goes up one of these levels.
CLEAR, BLURRED, TIED = range(3)


class Screen(NamedTuple):
    """Clusters side by side in float32."""

    means: Floats
    norms: Floats
    weights: Floats
    names: Ints


def empty_screen(names: Ints, n_columns: int) -> Screen:
    n = len(names)
    return Screen(
        np.empty((n, n_columns), np.float32), np.empty(n, np.float32), np.empty(n, np.float32), names
    )


@kernel
def draw(clusters: Clusters, centre: Floats, screen: Screen, start: int, stop: int) -> None:
    """Bring these places of the screen up to date. Centring makes the rounding errors small."""
    points, offset, means = clusters.points, clusters.offset, screen.means
    d = points.shape[1]
    for place in range(start, stop):
        i = screen.names[place]
        norm = clusters.spread[i]
        for k in range(d):
            value = (points[i, k] - centre[k]) + offset[i, k]
            means[place, k] = value
            norm = free_sum(norm, value * value)
        screen.norms[place] = norm * (1 - (d + 32) * 6.1e-8) - 1e-35
        screen.weights[place] = 0.5 / clusters.size[i] if clusters.ward else 1.0


@kernel
def gather(screen: Screen, places: Ints) -> Screen:
    """A copy of these places."""
    n, d = len(places), screen.means.shape[1]
    means, names = np.empty((n, d), np.float32), np.empty(n, np.int64)
    norms, weights = np.empty(n, np.float32), np.empty(n, np.float32)
    for row in range(n):
        place = places[row]
        norms[row], weights[row], names[row] = screen.norms[place], screen.weights[place], screen.names[place]
        source, target = screen.means[place], means[row]
        for k in range(d):
            target[k] = source[k]
    return Screen(means, norms, weights, names)


@kernel
def part(screen: Screen, start: int, stop: int) -> Screen:
    """A view of these places."""
    return Screen(
        screen.means[start:stop],
        screen.norms[start:stop],
        screen.weights[start:stop],
        screen.names[start:stop],
    )


@kernel
def _sieve(
    clusters: Clusters,
    lists: Candidates,
    levels: Ints,
    rows: Screen,
    columns: Screen,
    products: Floats,
    mutual: bool,
) -> None:
    """Offer the pairs of a tile to the lists of its rows and, if ``mutual``, of its columns."""
    bounds, names, last = lists.bounds, lists.names, lists.bounds.shape[1] - 1
    norms, weights, width = columns.norms, columns.weights, len(columns.names)
    limits = np.full(width, -np.inf, np.float32)
    for c in range(width if mutual else 0):
        limits[c] = bounds[columns.names[c], last]
    flags = np.zeros(TILE, np.uint8)
    words = flags.view(np.uint64)
    for r in range(len(rows.names)):
        i, norm, weight = rows.names[r], rows.norms[r], rows.weights[r]
        limit, precise = np.float32(bounds[i, last]), levels[i] != CLEAR
        # Few pairs pass: flag them without a branch, then skip through the flags eight at a time.
        for c in range(width):
            total = norm + norms[c] - (products[r, c] + products[r, c])
            flags[c] = total <= (limit if limit > limits[c] else limits[c]) * (weight + weights[c])
        for w in range((width + 7) // 8):
            word = words[w]
            while word:
                c = 8 * w + np.int64(trailing_zeros(word)) // 8
                word &= word - np.uint64(1)
                j = columns.names[c]
                if j == i:
                    continue
                bound = np.float64(
                    (norm + norms[c] - (products[r, c] + products[r, c])) / (weight + weights[c])
                )
                if bound <= bounds[i, last]:
                    offer(bounds, names, i, distance(clusters, i, j) if precise else bound, j)
                if bound <= limits[c]:
                    offer(bounds, names, j, bound, i)
                    limits[c] = bounds[j, last]


@kernel
def compare(
    clusters: Clusters, lists: Candidates, levels: Ints, rows: Screen, columns: Screen, mutual: bool
) -> None:
    """Offer every column to every row's list and, if ``mutual``, the other way round."""
    room = np.empty(min(TILE, len(rows.names)) * min(TILE, len(columns.names)), np.float32)
    for top in range(0, len(rows.names), TILE):
        strip = part(rows, top, top + TILE)
        for left in range(0, len(columns.names), TILE):
            tile = part(columns, left, left + TILE)
            height, width = len(strip.names), len(tile.names)
            products = room[: height * width].reshape(height, width)
            np.dot(strip.means, tile.means.T, products)
            _sieve(clusters, lists, levels, strip, tile, products, mutual)


@kernel
def close_lists(clusters: Clusters, lists: Candidates, levels: Ints, searched: Ints) -> None:
    """End a search of all clusters: set the lists' outer bounds, and note which are still unsure."""
    for i in searched:
        lists.beyond[i] = lists.bounds[i, -1]
        levels[i] = min(levels[i], BLURRED) if settle(clusters, lists, i) else min(levels[i] + 1, TIED)


@kernel
def search(clusters: Clusters, lists: Candidates, levels: Ints, screen: Screen, places: Ints) -> None:
    """Make new lists for the clusters at these places."""
    rows = gather(screen, places)
    for i in rows.names:
        for k in range(lists.bounds.shape[1]):
            lists.bounds[i, k] = np.inf
    compare(clusters, lists, levels, rows, screen, np.bool_(False))
    close_lists(clusters, lists, levels, rows.names)
