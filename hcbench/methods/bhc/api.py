"""The public function: checks, the choice of model, and the result."""

import numbers
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import expit

from hcbench.core.checks import (
    as_matrix,
    check_choice,
    check_fraction,
    check_int,
    from_polars,
    name_rows,
    row_names,
)
from hcbench.core.clustering import Clustering
from hcbench.core.types import Floats, MatrixLike
from hcbench.methods.bhc.cut import CUT_HEIGHT, to_tree
from hcbench.methods.bhc.discretise import N_LEVELS, discretise, rank_edges
from hcbench.methods.bhc.gaussian import Gaussian
from hcbench.methods.bhc.merging import Fit, Model, exact_fit
from hcbench.methods.bhc.multinomial import MAX_LEVELS, Levels, Multinomial
from hcbench.methods.bhc.randomised import randomised_fit
from hcbench.methods.bhc.search import Choice, choose_quantile, choose_scale

_Search = Callable[[Callable[[float], Model]], Choice]


def bhc(
    X: MatrixLike,
    *,
    model: str = "multinomial",
    discrete: bool = False,
    n_levels: int | None = None,
    genes: str = "rows",
    quantile: float | None = None,
    scale: float | None = None,
    alpha: float = 0.001,
    sample_size: int | None = None,
    flat: str = "raise",
    seed: int = 0,
) -> Clustering:
    """Bayesian hierarchical clustering of the rows, which also chooses the number of clusters.

    Parameters
    ----------
    X
        Rows to cluster, without missing values.
    model
        "multinomial" cuts each gene into three levels. "gaussian" (independent columns) and
        "gaussian_full" (a covariance matrix for each cluster) take the values as they are.
    discrete
        ``X`` already holds levels 0, 1, ...
    n_levels
        How many such levels there are; by default the highest one seen plus one.
    genes
        Whether the genes, each of which is cut at its own quantiles, are the "rows" or the
        "columns". To cluster conditions, pass ``X.T`` with ``genes="columns"``.
    quantile
        The share of a gene's values in its lowest level, and in its highest. None searches.
    scale
        The strength of the prior: a small one expects tight clusters. None searches.
    alpha
        The concentration of the Dirichlet process: a large one expects more clusters.
    sample_size
        Use randomised BHC, which splits large sets by the tree of this many of their rows.
    flat
        A gene (under a Gaussian model, a column) that never varies has no density. "raise", or
        "allow": the gene gets the middle level throughout; the column is left out.
    seed
        For randomised BHC.

    Returns
    -------
    Clustering
        ``labels`` equal ``tree.cut(height=0.5)``. ``info`` has ``log_evidence``,
        ``log_evidence_bound``, ``scale``, and by inner node ``log_odds`` and ``merge_probability``.
        After discretising it also has ``quantile``, ``levels``, ``log_density`` (the evidence with
        the correction for bin widths) and ``quantile_search`` (that of each quantile tried).

    Notes
    -----
    A tree takes O(n^2 d) time and O(n d) memory. The search builds about ten for each quantile.
    """
    values = as_matrix(X, gaps=False)
    check_choice("model", model, ("multinomial", "gaussian", "gaussian_full"))
    check_choice("discrete", discrete, (False, True))
    check_choice("genes", genes, ("rows", "columns"))
    check_choice("flat", flat, ("raise", "allow"))
    gaussian = model != "multinomial"
    if gaussian and discrete:
        raise ValueError("discrete=True needs model='multinomial'")
    if quantile is not None and (gaussian or discrete):
        raise ValueError("quantile has no use here: nothing is discretised")
    if n_levels is not None and not discrete:
        raise ValueError("n_levels describes given levels, and needs discrete=True")

    fit: Callable[[Model], Fit] = partial(exact_fit, alpha=_in_range("alpha", alpha, 1e-300, 1e6))
    if sample_size is not None:
        size, seed = check_int("sample_size", sample_size, 2), check_int("seed", seed, 0)
        fit = partial(randomised_fit, alpha=alpha, sample_size=size, seed=seed)
    if scale is not None:
        scale = _in_range("scale", scale, 1e-6, 1e6)

    def search(model_at: Callable[[float], Model]) -> Choice:
        if scale is not None:
            return Choice(fit(model_at(scale)), scale)
        return choose_scale(lambda s: fit(model_at(s)), logarithmic=gaussian)

    info: dict[str, Any] = {}
    if gaussian:
        varying = values[:, _varying(values, X, "columns", flat)]
        if not varying.size:
            raise ValueError("a Gaussian model needs at least one column that varies")
        choice = search(partial(Gaussian, varying, full=model == "gaussian_full"))
    elif discrete:
        choice = search(partial(Multinomial, _given_levels(values, n_levels, X)))
    else:
        _check_discretisable(values, genes, quantile)
        _varying(values, X, genes, flat)
        choice, info = _search_levels(values, genes, quantile, search)

    tree = to_tree(choice.fit)
    info |= {
        "scale": float(choice.scale),
        "log_evidence": choice.fit.log_evidence,
        "log_evidence_bound": choice.fit.log_evidence_bound,
        "log_odds": choice.fit.log_odds,
        "merge_probability": expit(choice.fit.log_odds),
    }
    return Clustering(tree=tree, labels=tree.cut(height=CUT_HEIGHT), info=info, names=row_names(X))


def _search_levels(
    values: Floats, genes: str, quantile: float | None, search: _Search
) -> tuple[Choice, dict[str, Any]]:
    """Discretise at the given quantile, or at each candidate, and keep the best."""
    by_gene = values if genes == "rows" else values.T

    def levels_at(share: float) -> tuple[Any, float]:
        levels, correction = discretise(by_gene, share)
        return levels if genes == "rows" else levels.T, correction

    def choose(share: float) -> Choice:
        levels, correction = levels_at(share)
        return search(partial(Multinomial, Levels(levels, N_LEVELS)))._replace(correction=correction)

    tried = choose_quantile(by_gene.shape[1], choose) if quantile is None else {quantile: choose(quantile)}
    best = next(iter(tried))
    return tried[best], {
        "quantile": float(best),
        "levels": levels_at(best)[0],
        "log_density": tried[best].log_density,
        "quantile_search": {float(share): tried[share].log_density for share in sorted(tried)},
    }


def _in_range(name: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        raise ValueError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)


def _check_discretisable(values: Floats, genes: str, quantile: float | None) -> None:
    m = values.shape[1 if genes == "rows" else 0]
    if m < N_LEVELS:
        raise ValueError(
            f"X is too small: three levels need at least three values of each gene, but with "
            f"genes={genes!r} there are {m}; model='gaussian' needs no levels"
        )
    if quantile is not None and rank_edges(m, check_fraction("quantile", quantile)) is None:
        raise ValueError(f"quantile={quantile} leaves one of three levels empty, with {m} values a gene")


def _varying(values: Floats, X: MatrixLike, side: str, flat: str) -> Any:
    """Which of the rows, or of the columns, vary."""
    axis = 1 if side == "rows" else 0
    varies = values.min(axis=axis) < values.max(axis=axis)
    if flat == "raise" and not varies.all():
        names = row_names(from_polars(X).T if axis == 0 and hasattr(X, "columns") else X)
        named = name_rows(np.flatnonzero(~varies), names).replace("row", side[:-1], 1)
        raise ValueError(
            f"BHC cannot model {named} (flat: all values are equal); drop them, or pass flat='allow'"
        )
    return varies


def _given_levels(values: Floats, n_levels: int | None, X: MatrixLike) -> Levels:
    limit = MAX_LEVELS if n_levels is None else check_int("n_levels", n_levels, 2, MAX_LEVELS)
    faulty = np.flatnonzero(((values % 1 != 0) | (values < 0) | (values >= limit)).any(axis=1))
    if faulty.size:
        raise ValueError(
            f"levels must be whole numbers from 0 to {limit - 1}: see {name_rows(faulty, row_names(X))}; "
            "for continuous data leave out discrete=True"
        )
    return Levels(values.astype(np.uint8), max(2, int(values.max()) + 1) if n_levels is None else limit)
