"""Fill candidate lists by comparing the coded means of many clusters at once."""

import math
import threading
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import EMPTY, Candidates, bound_of, entry, insert, measure
from hcbench.methods.linkage.clusters import Clusters
from hcbench.methods.linkage.codes import NORM, SCALE, WEIGHT, Screen
from hcbench.methods.linkage.inner import fetch, inner, trailing_zeros
from hcbench.methods.linkage.products import HEIGHT, WIDTH, block_products

LIMIT = 3
_TILE_BYTES = 2**18
_WIDEST_TILE = 512
_GROUPS = 64


class Tile(NamedTuple):
    """Columns packed for ``block_products``, and room for a strip of rows against them."""

    panels: Ints
    names: Ints
    terms: Floats  # SCALE, NORM, WEIGHT, and the LIMIT for getting on the column's list
    strip: Ints
    products: Ints
    totals: Floats
    minima: Floats
    flags: Ints
    flag_words: Ints  # the same memory, eight flags to an integer


def _aligned(dtype: type, *shape: int) -> Any:
    """An array of 4-byte cells that starts on a cache line, so that no vector straddles two."""
    room: Any = np.empty(math.prod(shape) + 16, dtype)
    return room[-room.ctypes.data % 64 // 4 :][: math.prod(shape)].reshape(shape)


def own_tile(screen: Screen) -> Tile:
    """Working room for the calling thread, which stays in its cache."""
    return _tile_of(threading.get_ident(), screen.words.shape[1])


@lru_cache(maxsize=128)
def _tile_of(_thread: int, n_words: int) -> Tile:
    n_panels = max(min(_TILE_BYTES // (4 * n_words), _WIDEST_TILE) // WIDTH, 1)
    width = n_panels * WIDTH
    flags = np.zeros(width, np.uint8)
    return Tile(
        panels=_aligned(np.int32, n_panels, n_words, WIDTH),
        names=np.empty(width, np.int64),
        terms=_aligned(np.float32, 4, width),
        strip=np.empty((HEIGHT, n_words), np.int32),
        products=_aligned(np.int32, HEIGHT, width),
        totals=_aligned(np.float32, width),
        minima=_aligned(np.float32, _GROUPS),
        flags=flags,
        flag_words=flags.view(np.uint64),
    )


@inner
def _limit(entries: Ints) -> float:
    """No bound above this gets on the list. The factor makes up for the bits that an entry drops."""
    return float(bound_of(entries[-1]) * (1 + 2e-6))


@inner
def _pack(screen: Screen, entries: Ints, tile: Tile, columns: Ints, mutual: bool) -> None:
    for c in range(len(columns)):
        ahead = columns[min(c + 16, len(columns) - 1)]
        fetch(screen.words[ahead])
        fetch(screen.terms[ahead])
        j = tile.names[c] = columns[c]
        panel, words = tile.panels[c // WIDTH], screen.words[j]
        for k in range(len(words)):
            panel[k, c & (WIDTH - 1)] = words[k]
        for term in range(3):
            tile.terms[term, c] = screen.terms[j, term]
        tile.terms[LIMIT, c] = _limit(entries[j]) if mutual else -np.inf
    for c in range(len(columns), len(tile.flags)):
        tile.flags[c] = 0


@inner
def _multiply(screen: Screen, tile: Tile, rows: Ints, width: int) -> None:
    for r in range(len(rows)):
        source, target = screen.words[rows[r]], tile.strip[r]
        for k in range(len(source)):
            target[k] = source[k]
    for start in range(0, width, WIDTH):
        block_products(tile.strip, tile.panels, tile.products, start)  # type: ignore[call-arg]


@inner
def _sieve(tile: Tile, r: int, width: int, terms: Floats, limit: float) -> None:
    """Flag the few pairs of the strip's row ``r`` that may get on a list."""
    scales, norms, weights, limits = (
        tile.terms[SCALE],
        tile.terms[NORM],
        tile.terms[WEIGHT],
        tile.terms[LIMIT],
    )
    products, totals, flags = tile.products[r], tile.totals, tile.flags
    twice, norm, weight, own = np.float32(2) * terms[SCALE], terms[NORM], terms[WEIGHT], np.float32(limit)
    for c in range(width):
        total = norm + norms[c] - twice * (scales[c] * np.float32(products[c]))
        totals[c] = total
        flags[c] = total <= (own if own > limits[c] else limits[c]) * (weight + weights[c])


@inner
def _first_limit(tile: Tile, width: int, weight: float, length: int) -> float:
    """A limit that more than ``length`` of the sieved pairs meet: an empty list would let all through.

    The minima of interleaved groups of columns vectorise, and hold most of the smallest bounds.
    """
    minima = tile.minima
    for g in range(_GROUPS):
        minima[g] = np.inf
    for start in range(0, width - _GROUPS + 1, _GROUPS):
        totals, weights = tile.totals[start:], tile.terms[WEIGHT, start:]
        for g in range(_GROUPS):
            bound = totals[g] / (weight + weights[g])
            minima[g] = bound if bound < minima[g] else minima[g]
    limit = np.float32(np.inf)
    for g in range(_GROUPS):
        within = np.int32(0)
        for other in range(_GROUPS):
            within = np.int32(within + (minima[other] <= minima[g]))
        limit = min(limit, minima[g] if within > length else limit)
    return float(max(float(limit), 0.0) * (1 + 1e-5) + 1e-30)


@inner
def _offer(
    clusters: Clusters, lists: Candidates, tile: Tile, i: int, weight: float, width: int, precise: bool
) -> None:
    """Put the flagged pairs of row ``i`` on the lists, skipping through the flags eight at a time."""
    own = lists.entries[i]
    for w in range((width + 7) // 8):
        word = tile.flag_words[w]
        while word:
            c = 8 * w + (np.int64(trailing_zeros(word)) >> 3)
            word &= word - np.uint64(1)
            j = tile.names[c]
            if j == i:
                continue
            bound = float(tile.totals[c]) / (weight + tile.terms[WEIGHT, c])
            if bound <= tile.terms[LIMIT, c]:
                insert(lists.entries[j], entry(bound, i))
                tile.terms[LIMIT, c] = _limit(lists.entries[j])
            if precise and entry(bound, 0) <= own[-1]:
                bound = measure(clusters, lists, i, j)
            if entry(bound, j) < own[-1]:
                insert(own, entry(bound, j))


@kernel
def compare_groups(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    tile: Tile,
    rows: Ints,
    columns: Ints,
    groups: Ints,
    mutual: bool,
    precise: bool,
) -> None:
    """``compare`` many groups, each given as a start and stop in ``rows``, then in ``columns``."""
    for g in range(len(groups)):
        members, partners = rows[groups[g, 0] : groups[g, 1]], columns[groups[g, 2] : groups[g, 3]]
        for left in range(0, len(partners), len(tile.names)):
            width = min(len(tile.names), len(partners) - left)
            _pack(screen, lists.entries, tile, partners[left : left + width], mutual)
            for top in range(0, len(members), HEIGHT):
                strip = members[top : top + HEIGHT]
                for i in members[top + HEIGHT : top + 2 * HEIGHT]:
                    fetch(screen.words[i])
                    fetch(screen.terms[i])
                    fetch(lists.entries[i])
                _multiply(screen, tile, strip, width)
                for r in range(len(strip)):
                    i = strip[r]
                    terms, entries = screen.terms[i], lists.entries[i]
                    _sieve(tile, r, width, terms, _limit(entries))
                    if entries[-1] >= EMPTY and width >= _GROUPS and not precise:
                        _sieve(tile, r, width, terms, _first_limit(tile, width, terms[WEIGHT], len(entries)))
                    _offer(clusters, lists, tile, i, np.float64(terms[WEIGHT]), width, precise)


def compare(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    rows: Ints,
    columns: Ints,
    *,
    mutual: bool = False,
    precise: bool = False,
) -> None:
    """Offer every column to every row's list and, if ``mutual``, the other way round.

    If ``precise``, whatever gets on a row's list does so with its true distance.
    """
    whole = np.array([[0, len(rows), 0, len(columns)]], np.int64)
    compare_groups(clusters, screen, lists, own_tile(screen), rows, columns, whole, mutual, precise)
