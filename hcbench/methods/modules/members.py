"""From cores to modules: each gene joins the module that explains it best, or none."""

import numpy as np

from hcbench.core.parallel import spans, thread_map
from hcbench.core.types import Floats, Ints
from hcbench.methods.modules.genes import Genes

_ROUNDS = 2
_BLOCK = 512


def renumbered(labels: Ints, min_size: int) -> Ints:
    """Modules numbered from the largest, of equal ones by their first row; small ones are dissolved."""
    names, first, places, sizes = np.unique(labels, True, True, True)
    order = np.lexsort((first, -sizes))
    order = order[(names[order] >= 0) & (sizes[order] >= min_size)]
    numbers = np.full(len(names), -1)
    numbers[order] = np.arange(len(order))
    return numbers[places]


def assign(genes: Genes, labels: Ints, freedom: Floats, min_size: int, floor: float) -> Ints:
    """Reassign all genes. ``freedom`` is the number of independent values that each has."""
    labels = renumbered(labels, min_size)
    for _ in range(_ROUNDS):
        if labels.max() >= 0:
            labels = renumbered(_likeliest(genes, labels, freedom, floor), min_size)
    return labels


def _likeliest(genes: Genes, labels: Ints, freedom: Floats, floor: float) -> Ints:
    members = np.flatnonzero(labels >= 0)
    inside, own = genes.take(members), np.zeros(len(labels))
    # Against a profile that it is part of, a gene would never leave a small module.
    own[members] = inside.correlations(inside.means_of_others(labels[members]), paired=True)
    sizes, profiles = np.bincount(labels[members]), genes.means(labels)
    typical = np.clip(np.bincount(labels[members], own[members]) / sizes, 0, 0.9999)
    prior = np.log(sizes / (len(labels) - len(members) + 1))

    def choose(span: tuple[int, int]) -> Ints:
        part = slice(*span)
        r, p = genes.take(part).correlations(profiles), freedom[part, None]
        rows = np.flatnonzero(labels[part] >= 0)
        r[rows, labels[part][rows]] = own[part][rows]
        # Jeffreys's likelihood ratio of r, for a true correlation that is the module's typical one or 0.
        odds = prior + p / 2 * np.log1p(-(typical**2)) - (p - 0.5) * np.log1p(-typical * r)
        odds[r < floor] = -np.inf
        return np.where(odds.max(axis=1) > 0, odds.argmax(axis=1), -1)

    return np.concatenate(thread_map(choose, spans(len(labels), _BLOCK)))
