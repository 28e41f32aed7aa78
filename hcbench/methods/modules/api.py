"""The public function."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hcbench.core.checks import as_matrix, check_fraction, check_int, check_metric, metric_name, row_names
from hcbench.core.clustering import Clustering
from hcbench.core.distances import unusable_rows
from hcbench.core.memory import require_memory
from hcbench.core.pairs import MIN_CORRELATION_OVERLAP
from hcbench.core.parallel import serial_blas
from hcbench.core.types import Floats, Ints, MatrixLike
from hcbench.methods.modules.background import Background, filled
from hcbench.methods.modules.cores import find_cores
from hcbench.methods.modules.genes import Genes, unit
from hcbench.methods.modules.members import assign, renumbered

# Chance varies most among few genes, so those are shuffled several times.
_SHUFFLED_GENES, _MOST_SHUFFLES = 6000, 20


def find_modules(
    X: MatrixLike,
    metric: str = "correlation",
    seed: int = 0,
    *,
    min_size: int = 5,
    min_membership: float = 0.5,
) -> Clustering:
    """Find tight modules of co-expressed genes, and leave out the genes that fit none.

    Parameters
    ----------
    X
        Genes by samples, on a logarithmic scale; NaN is a missing value. Flat genes, and those with
        fewer than three values, are in no module.
    metric
        "correlation", or "cosine" for values whose zero means no change, such as log ratios.
    seed
        For the shuffles that show how tight a module is by chance.
    min_size
        The fewest genes in a module.
    min_membership
        The least correlation of a gene with its module. Raise it for fewer genes in tighter modules.

    Returns
    -------
    Clustering
        ``labels`` number the modules from the largest, and are -1 for a gene in none. ``info`` has a row
        for each module in ``profiles`` (the mean of its standardised genes) and ``eigengenes`` (their first
        principal component, of length 1). ``membership`` is each gene's correlation with the eigengene
        of its module, and NaN for a gene in none.

    Notes
    -----
    For n genes and d samples, time is O(n² d) and memory O(n d).
    """
    check_metric("find_modules", metric, ("correlation", "cosine"))
    centred = metric_name(metric) == "correlation"
    rng = np.random.default_rng(check_int("seed", seed, 0))
    min_size, floor = check_int("min_size", min_size, 2), check_fraction("min_membership", min_membership)
    values = as_matrix(X)
    n, d = values.shape
    if centred and d < MIN_CORRELATION_OVERLAP:
        raise ValueError(f"X is too small: correlations need at least three columns (samples), not {d}")
    require_memory(
        14 * values.nbytes, f"Finding modules in {n:,} rows by {d:,} columns", "Filter the rows first"
    )

    usable = np.delete(np.arange(n), list(unusable_rows(values, metric)))
    genes = Genes.of(values[usable], centred)
    with serial_blas():
        found = _search(genes, min_size, floor, rng) if len(usable) >= min_size else np.full(len(usable), -1)
        found, info = _settle(genes, found, min_size, floor)
    labels, membership = np.full(n, -1), np.full(n, np.nan)
    labels[usable], membership[usable] = found, info["membership"]
    return Clustering(labels=labels, info=info | {"membership": membership}, names=row_names(X))


def _search(genes: Genes, min_size: int, floor: float, rng: np.random.Generator) -> Ints:
    """Find modules, learn the background from what they leave, and find them again with that damped."""
    n, d = genes.values.shape
    points = unit(genes.values)

    def shuffled() -> Iterator[Floats]:
        # Each gene keeps its own values, so chance allows for outliers and for runs of zeros.
        for _ in range(min(max(_SHUFFLED_GENES // n, 1), _MOST_SHUFFLES)):
            rows = rng.permuted(points, axis=1)
            yield rows if genes.centred else rows * rng.choice([-1, 1], rows.shape)

    freedom = genes.counts - genes.centred
    labels = assign(genes, find_cores(points, shuffled(), min_size), freedom, min_size, floor)

    points = filled(genes, labels, rng)
    background = Background.of(points, labels)
    damped = unit(background.damp(points))
    cores = find_cores(damped, map(background.imitate, shuffled()), min_size)
    freedom *= background.freedom / (d - genes.centred)
    return assign(Genes(damped * np.sqrt(d), None, False), cores, freedom, min_size, floor)


def _settle(genes: Genes, labels: Ints, min_size: int, floor: float) -> tuple[Ints, dict[str, Any]]:
    """Describe the modules, dropping genes until all reach ``floor`` by the membership that is reported."""
    while True:
        profiles, members = genes.means(labels), np.flatnonzero(labels >= 0)
        eigengenes = np.empty_like(profiles)
        for module, profile in enumerate(profiles):
            eigengenes[module] = _eigengene(genes.take(np.flatnonzero(labels == module)), profile)
        membership = np.full(len(labels), np.nan)
        membership[members] = genes.take(members).correlations(eigengenes[labels[members]], paired=True)
        if not (membership < floor).any():
            break
        labels = renumbered(np.where(membership < floor, -1, labels), min_size)
    unseen = genes.tallies(labels) == 0
    return labels, {
        "profiles": np.where(unseen, np.nan, profiles),
        "eigengenes": np.where(unseen, np.nan, eigengenes),
        "membership": membership,
    }


def _eigengene(genes: Genes, profile: Floats) -> Floats:
    """The first principal component, pointing the way of the mean profile, which also fills the gaps."""
    rows = genes.values if genes.present is None else np.where(genes.present, genes.values, profile)
    if len(rows) < len(profile):
        axis = np.linalg.eigh(rows @ rows.T)[1][:, -1] @ rows
    else:
        axis = np.linalg.eigh(rows.T @ rows)[1][:, -1]
    return np.asarray(axis / np.copysign(np.linalg.norm(axis), axis @ profile))
