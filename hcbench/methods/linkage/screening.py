"""Fill candidate lists by comparing the coded means of many clusters at once."""

import threading
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from hcbench.core.inner import fetch, fetch_cell, inlined, inner, trailing_zeros
from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints
from hcbench.methods.linkage.candidates import EMPTY, Candidates, bound_of, entry, insert, measure
from hcbench.methods.linkage.clusters import Clusters
from hcbench.methods.linkage.codes import NORM, SCALE, WEIGHT, Screen, fetch_codes
from hcbench.methods.linkage.products import HEIGHT, WIDTH, aligned, block_products, flag_bits

LIMIT = 3
_TILE_BYTES = 2**18
_WIDEST_TILE = 512
_GROUPS = 64


class Tile(NamedTuple):
    """Columns packed for ``block_products``, and room for a strip of rows against them."""

    panels: Ints
    names: Ints
    terms: Floats  # SCALE, NORM, WEIGHT, and the LIMIT for getting on the column's list
    products: Ints
    totals: Floats
    minima: Floats
    flags: Ints
    post: Ints  # columns, and the entries that are on their way to those columns' lists
    packed: bool  # ``panels`` already holds all the columns, and is only read


def own_tile(screen: Screen) -> Tile:
    """Working room for the calling thread, which stays in its cache."""
    return _tile_of(threading.get_ident(), screen.words.shape[1])


@lru_cache(maxsize=128)
def _tile_of(_thread: int, n_words: int) -> Tile:
    n_panels = max(min(_TILE_BYTES // (4 * n_words), _WIDEST_TILE) // WIDTH, 1)
    width = n_panels * WIDTH
    return Tile(
        panels=aligned(np.int32, n_panels, n_words, WIDTH),
        names=np.empty(width, np.int64),
        terms=aligned(np.float32, 4, width),
        products=aligned(np.int32, HEIGHT, width),
        totals=aligned(np.float32, width),
        minima=aligned(np.float32, _GROUPS),
        flags=np.zeros(width + -width % 64, np.uint8),
        post=np.empty((HEIGHT * width, 2), np.int64),
        packed=False,
    )


@inner
def _limit(entries: Ints) -> float:
    """No bound above this gets on the list. The factor makes up for the bits that an entry drops."""
    return float(bound_of(entries[-1]) * (1 + 2e-6))


def empty_panels(screen: Screen, n_columns: int) -> Any:
    """Room to ``pack`` columns that many comparisons will share."""
    return aligned(np.int32, -(-n_columns // WIDTH), screen.words.shape[1], WIDTH)


@inlined
def _fetch_list(entries: Ints) -> None:
    for k in range(0, len(entries), 8):
        fetch_cell(entries, k)


@inner
def _pack_column(panels: Ints, c: int, words: Ints) -> None:
    panel = panels[c // WIDTH]
    for k in range(len(words)):
        panel[k, c & (WIDTH - 1)] = words[k]


@kernel
def pack(words: Ints, columns: Ints, panels: Ints, places: Ints) -> None:
    """Copy the codes of the columns at these places into the panels."""
    for c in places:
        _pack_column(panels, c, words[columns[c]])


@inner
def _load(screen: Screen, entries: Ints, tile: Tile, columns: Ints, mutual: bool) -> None:
    for c in range(len(columns)):
        ahead = columns[min(c + 16, len(columns) - 1)]
        fetch(screen.terms[ahead])
        j = tile.names[c] = columns[c]
        if not tile.packed:
            fetch(screen.words[ahead])
            _pack_column(tile.panels, c, screen.words[j])
        for term in range(3):
            tile.terms[term, c] = screen.terms[j, term]
        tile.terms[LIMIT, c] = _limit(entries[j]) if mutual else -np.inf
    for c in range(len(columns), len(tile.flags)):
        tile.flags[c] = 0


@inlined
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
            minima[g] = min(minima[g], bound)
    limit = np.float32(np.inf)
    for g in range(_GROUPS):
        within = np.int32(0)
        for other in range(_GROUPS):
            within = np.int32(within + (minima[other] <= minima[g]))
        limit = min(limit, minima[g] if within > length else limit)
    return float(max(float(limit), 0.0) * (1 + 1e-5) + 1e-30)


@inlined
def _offer(
    clusters: Clusters,
    lists: Candidates,
    tile: Tile,
    i: int,
    weight: float,
    width: int,
    precise: bool,
    posted: int,
) -> int:
    """Put the flagged pairs of row ``i`` on its list, and post them to the columns; return the count."""
    own = lists.entries[i]
    for start in range(0, width, 64):
        word: Any = flag_bits(tile.flags, start)  # type: ignore[call-arg]
        while word:
            c = start + np.int64(trailing_zeros(word))
            word &= word - np.uint64(1)
            j = tile.names[c]
            if j == i:
                continue
            bound = float(tile.totals[c]) / (weight + tile.terms[WEIGHT, c])
            if bound <= tile.terms[LIMIT, c]:
                _fetch_list(lists.entries[j])
                tile.post[posted, 0], tile.post[posted, 1] = c, entry(bound, i)
                posted += 1
            if precise and entry(bound, 0) <= own[-1]:
                bound = measure(clusters, lists, i, j)
            if entry(bound, j) < own[-1]:
                insert(own, entry(bound, j))
    return posted


@inner
def _deliver(entries: Ints, tile: Tile, posted: int) -> None:
    """Insert what was posted. By this time its lists have reached the cache."""
    for k in range(posted):
        c = tile.post[k, 0]
        other = entries[tile.names[c]]
        insert(other, tile.post[k, 1])
        tile.terms[LIMIT, c] = _limit(other)


@inner
def _compare_tile(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    tile: Tile,
    rows: Ints,
    columns: Ints,
    first_panel: int,
    mutual: bool,
    precise: bool,
) -> None:
    width, panels = len(columns), tile.panels[first_panel:]
    _load(screen, lists.entries, tile, columns, mutual)
    posted: Any = np.int64(0)  # a literal 0 would compile the callees twice
    for top in range(0, len(rows), HEIGHT):
        strip = rows[top : top + HEIGHT]
        for i in rows[top + HEIGHT : top + 2 * HEIGHT]:
            fetch_codes(screen, i)
            _fetch_list(lists.entries[i])
        for start in range(0, width, WIDTH):
            block_products(screen.words, strip, panels, tile.products, start)  # type: ignore[call-arg]
        _deliver(lists.entries, tile, posted)
        posted = np.int64(0)
        for r in range(len(strip)):
            i = strip[r]
            terms, entries = screen.terms[i], lists.entries[i]
            _sieve(tile, r, width, terms, _limit(entries))
            if entries[-1] >= EMPTY and width >= _GROUPS and not precise:
                _sieve(tile, r, width, terms, _first_limit(tile, width, terms[WEIGHT], len(entries)))
            posted = _offer(clusters, lists, tile, i, np.float64(terms[WEIGHT]), width, precise, posted)
    _deliver(lists.entries, tile, posted)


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
            some = partners[left : left + len(tile.names)]
            first = (groups[g, 2] + left) // WIDTH if tile.packed else 0
            _compare_tile(clusters, screen, lists, tile, members, some, first, mutual, precise)


def compare(
    clusters: Clusters,
    screen: Screen,
    lists: Candidates,
    rows: Ints,
    columns: Ints,
    *,
    mutual: bool = False,
    precise: bool = False,
    panels: Ints | None = None,
) -> None:
    """Offer every column to every row's list and, if ``mutual``, the other way round.

    If ``precise``, whatever gets on a row's list does so with its true distance. ``panels`` are the
    columns, if they have been packed.
    """
    tile = own_tile(screen) if panels is None else own_tile(screen)._replace(panels=panels, packed=True)
    whole = np.array([[0, len(rows), 0, len(columns)]], np.int64)
    compare_groups(clusters, screen, lists, tile, rows, columns, whole, mutual, precise)
