"""Choosing the prior's scale and the quantiles by the evidence of the tree that each gives."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from hcbench.core.parallel import thread_map
from hcbench.methods.bhc.discretise import rank_edges
from hcbench.methods.bhc.merging import Fit

_DOUBLINGS = 11


class Choice(NamedTuple):
    """A tree with the settings that gave it."""

    fit: Fit
    scale: float
    correction: float = 0.0

    @property
    def log_density(self) -> float:
        return self.fit.log_evidence + self.correction


def choose_scale(build: Callable[[float], Fit], *, logarithmic: bool) -> Choice:
    """Bracket the best scale by halving and doubling from 1, then narrow it by Brent's method."""
    from scipy.optimize import minimize_scalar  # slow to import, and not needed at a fixed scale

    fits: dict[float, Fit] = {}

    def evidence(scale: float) -> float:
        if scale not in fits:
            fits[scale] = build(scale)
        return fits[scale].log_evidence

    def first_decline(factor: float) -> float:
        scale = 1.0
        for _ in range(_DOUBLINGS):
            scale *= factor
            if evidence(scale) < evidence(scale / factor):
                break
        return scale

    to_axis: Callable[[float], float] = math.log2 if logarithmic else float
    to_scale: Callable[[float], float] = math.exp2 if logarithmic else float
    found = minimize_scalar(
        lambda x: -evidence(to_scale(x)),
        bounds=(to_axis(first_decline(0.5)), to_axis(first_decline(2.0))),
        method="bounded",
        options={"xatol": 0.25 if logarithmic else 1.0},
    )
    # The published search is too coarse for scales far below 1. Its answer stands unless a scale
    # seen on the way beats it by more than one unit of log evidence.
    scale, best = to_scale(found.x), max(fits, key=evidence)
    if evidence(best) > evidence(scale) + 1:
        scale = best
    return Choice(fits[scale], scale)


def choose_quantile(m: int, choose: Callable[[float], Choice]) -> dict[float, Choice]:
    """Try 10%, 15%, ..., 35%, then each per cent around the best. The winner comes first.

    `choose` is called once for each distinct way of dividing a gene's m values.
    """
    by_edges: dict[tuple[int, int], Choice] = {}

    def run(percents: Iterable[int]) -> dict[float, Choice]:
        usable = {p / 100: edges for p in percents if (edges := rank_edges(m, p / 100))}
        new = {edges: quantile for quantile, edges in usable.items() if edges not in by_edges}
        by_edges.update(zip(new, thread_map(choose, new.values()), strict=True))
        return {quantile: by_edges[edges] for quantile, edges in usable.items()}

    def ranked(choices: dict[float, Choice]) -> dict[float, Choice]:
        return dict(sorted(choices.items(), key=lambda item: -item[1].log_density))

    # Sorting is stable: among equals the largest coarse quantile wins, and a fine one never does.
    coarse = ranked(run(range(35, 5, -5)))
    centre = round(100 * next(iter(coarse)))
    return ranked(coarse | run(range(centre - 4, centre + 5)))
