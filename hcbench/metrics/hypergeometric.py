"""The upper tail of the hypergeometric distribution, in log space."""

import math

import numpy as np

from hcbench.core.jit import kernel
from hcbench.core.types import Floats, Ints


def log10_tail(overlap: Ints, size: Ints, term_size: Ints, background: int) -> Floats:
    """log10 P(X >= overlap), for `size` genes drawn from a `background` with `term_size` in the term."""
    result = np.empty(len(overlap))
    overlap, size, term_size = (np.array(counts, dtype=np.int64) for counts in (overlap, size, term_size))
    _log_tails(overlap, size, term_size, background, result)
    return result / math.log(10)


@kernel
def _log_tails(overlap: Ints, size: Ints, term_size: Ints, background: int, result: Floats) -> None:
    log_factorial = np.empty(background + 1)
    for i in range(background + 1):
        log_factorial[i] = math.lgamma(i + 1.0)
    for i in range(len(result)):
        k, drawn, marked = overlap[i], size[i], term_size[i]
        if k <= max(0, drawn + marked - background):
            result[i] = 0.0
        elif k * background > drawn * marked:
            result[i] = _log_falling_tail(k, drawn, marked, background, log_factorial)
        else:
            # Below the mean the terms first grow, and may overflow. The complement falls: it is
            # the upper tail of the number of drawn genes outside the term.
            rest = _log_falling_tail(drawn - k + 1, drawn, background - marked, background, log_factorial)
            result[i] = math.log1p(-math.exp(rest))


@kernel
def _log_falling_tail(k: int, drawn: int, marked: int, background: int, log_factorial: Floats) -> float:
    """ln P(X >= k) for k above the mean, as P(X = k) times a quickly converging series."""
    neither = background - marked - drawn
    log_first = (
        (log_factorial[marked] - log_factorial[k] - log_factorial[marked - k])
        + (log_factorial[background - marked] - log_factorial[drawn - k] - log_factorial[neither + k])
        - (log_factorial[background] - log_factorial[drawn] - log_factorial[background - drawn])
    )
    term = total = 1.0
    for x in range(k, min(drawn, marked)):
        term *= (marked - x) * (drawn - x) / ((x + 1) * (neither + x + 1))
        total += term
        if term < 1e-16 * total:
            break
    return log_first + math.log(total)
