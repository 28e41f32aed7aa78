"""Turning a time budget into a number of distances."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

_TRIAL_SHARE = 0.1  # a trial this long, as a share of the time left, predicts the final run well enough
_SAFETY = 0.8
_WORTHWHILE = 1.2


def best_within(run: Callable[[int], T], least: int, most: int, seconds_left: Callable[[], float]) -> T:
    """The result of `run` for the largest size from `least` to `most` that fits in the time left.

    Time is taken as proportional to size. A trial's fixed costs make that an overestimate, so the
    forecast errs on the safe side. `least` is run in any case.
    """
    size, left = least, seconds_left()
    while True:
        result = run(size)
        before, left = left, seconds_left()
        affordable = min(size * left / max(before - left, 1e-9), most / _TRIAL_SHARE / _SAFETY)
        final = min(int(_SAFETY * affordable), most)
        if size == most or (final < most and final < _WORTHWHILE * size):
            return result
        trial = int(_TRIAL_SHARE * affordable)
        size = min(trial, most) if trial > 3 * size and final < most else final
