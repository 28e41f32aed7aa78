"""What a speed case is made of."""

import gc
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from hcbench.core.parallel import use_threads
from hcbench.study.runner.clock import measure
from hcbench.study.speed import vectors

OURS = "hcbench"

Inputs = dict[str, Any]
_held: Inputs = {}
_GLANCE, _MOST_GLANCES = 0.02, 50


@dataclass(frozen=True)
class Answer:
    """What a contender found: an array or a tree, which can be compared across processes.

    A ``value`` that is a function is called once the clock has stopped, to look at what was made.
    A contender that runs another program reports that program's ``seconds`` and ``peak_mb``.
    ``figure`` is one more number that a target needs, such as the share of time in one stage.
    """

    value: Any
    seconds: float | None = None
    peak_mb: float | None = None
    figure: float = np.nan
    vectors: str = ""


@dataclass(frozen=True)
class Check:
    """Whether an answer is right (None: nothing to hold it against), and the evidence."""

    agrees: bool | None
    evidence: str
    figure: float = np.nan


Checker = Callable[[Inputs, Any, dict[str, Any]], Check]


@dataclass(frozen=True)
class Contender:
    """One way of doing a case's job. ``call`` is timed whole, and returns an Answer or its value.

    ``check`` takes the inputs, this contender's answer and everyone's answers by name.
    ``needs`` names an optional Python module, or an R package as ``R:name``. None runs above its
    ``largest`` size. One of ours that is ``threaded`` is timed on one thread too. One that starts
    afresh on every call is not ``warmed``. A peer that does the job of only one of ours names that ``rival``.
    """

    name: str
    call: Callable[[Inputs], Any]
    ours: bool = False
    check: Checker | None = None
    needs: str = ""
    threaded: bool = True
    largest: float = np.inf
    warmed: bool = True
    rival: str = ""


@dataclass(frozen=True)
class Case:
    """A job, its inputs at any size, and who competes at it.

    The first of ``sizes`` is the one that targets are judged at, and the others show growth.
    A contender runs that size ``repeats`` times, or until it has used ``patience`` seconds. It is
    warmed on ``warm_size``, and a quick run uses ``quick_sizes``. One thread is timed at the largest
    size at which two take less than ``one_thread_below`` seconds.
    """

    key: str
    title: str
    inputs: Callable[[int], Inputs]
    sizes: tuple[int, ...]
    contenders: tuple[Contender, ...]
    patience: float = 4.0
    warm_size: int = 200
    quick_sizes: tuple[int, ...] = (400, 200)
    unit: str = "rows"
    repeats: int = 5
    one_thread_below: float = 2.5


Ours = partial(Contender, ours=True)
# Exact linkage takes another route for few rows, so its warm-up and quick run need more.
LargeCase = partial(Case, warm_size=1100, quick_sizes=(1500, 1100))


def come_to_rest() -> None:
    """Wait until this process is idle. OpenBLAS spins for 0.1 s after a call, and would slow the next."""
    for _ in range(_MOST_GLANCES):
        used = time.process_time()
        time.sleep(_GLANCE)
        if time.process_time() - used < _GLANCE / 10:
            return


def take_turn(call: Callable[[Inputs], Any], threads: int, inputs: Inputs | None) -> Answer:
    """In a contender's own process: time one call, on new inputs or else on the last ones."""
    if inputs is not None:
        _held.clear()
        _held.update(inputs)
    elif not _held:
        raise RuntimeError("its process ended between two turns")
    gc.collect()
    with use_threads(threads):
        found, calls = measure(lambda: partial(call, _held))
    answer = found if isinstance(found, Answer) else Answer(found)
    value = answer.value() if callable(answer.value) else answer.value
    answer = replace(answer, value=value, vectors=vectors.in_use())
    come_to_rest()
    # The first peak stands, since a second call may reuse memory that the allocator kept.
    measured = replace(answer, seconds=calls[-1].work, peak_mb=calls[0].added_mb)
    return measured if answer.seconds is None else answer
