"""Running one case: contenders in turn, repeats, thread counts, sizes, and the checks."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

import numpy as np
import pandas as pd

from hcbench.datasets import Unavailable
from hcbench.methods.table import version_of
from hcbench.study.runner.supervisor import Failure, Supervisor
from hcbench.study.speed.case import Answer, Case, Check, Contender, Inputs, take_turn

#: The targets are set for two cores.
THREADS = min(2, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_GROWTH_REPEATS = 3
_GROWTH_PATIENCE = 0.5

_Answers = dict[Contender, list[Answer]]
_COLUMNS = {
    "case": "str",
    "contender": "str",
    "ours": "bool",
    "size": "int64",
    "threads": "int64",
    "status": "str",
    "message": "str",
    "seconds": "float64",
    "peak_mb": "float64",
    "agrees": "boolean",
    "evidence": "str",
    "figure": "float64",
    "quick": "bool",
    "vectors": "str",
}


def measure(
    case: Case, *, quick: bool = False, time_limit: float = 900.0, say: Callable[[str], None] = lambda _: None
) -> pd.DataFrame:
    """Return a row for each timed call, and for each contender that could not run.

    ``peak_mb`` is memory beyond the input, from the first full-size call of a fresh process.
    """
    sizes = case.quick_sizes if quick else case.sizes
    with ExitStack() as stack:
        match = _Match(case, quick)
        # A worker ends with the thread that started it, so the pool must outlast them all.
        pool = stack.enter_context(ThreadPoolExecutor(THREADS))
        try:
            warm_inputs = case.inputs(case.warm_size)
        except Unavailable as reason:
            for contender in case.contenders:
                match.add(contender, sizes[0], status="skipped", message=str(reason))
            return match.table()
        for contender in case.contenders:
            if not contender.needs or version_of(contender.needs):
                match.workers[contender] = stack.enter_context(Supervisor(time_limit))
            else:
                message = f"{contender.needs.replace('R:', 'the R package ')} is not installed"
                match.add(contender, sizes[0], status="not installed", message=message)
        # Nothing is timed yet, so they may share the cores.
        warmed = [contender for contender in match.workers if contender.warmed]
        list(pool.map(lambda contender: match.call(contender, sizes[0], THREADS, warm_inputs), warmed))
        for size in sizes:
            say(f"{case.key}: {size:,} {case.unit}")
            match.play(size, first=size == sizes[0])
    return match.table()


class _Match:
    """The contenders that are still in a case, and the rows so far."""

    def __init__(self, case: Case, quick: bool) -> None:
        self.case, self.quick = case, quick
        self.workers: dict[Contender, Supervisor] = {}
        self._rows: list[dict[str, Any]] = []
        self._owed_one_thread = {
            each for each in case.contenders if each.ours and each.threaded and THREADS > 1
        }

    def table(self) -> pd.DataFrame:
        return pd.DataFrame(self._rows, columns=list(_COLUMNS)).astype(_COLUMNS)

    def add(self, contender: Contender, size: int, **values: Any) -> None:
        who = {"case": self.case.key, "contender": contender.name, "ours": contender.ours, "size": size}
        plain = {"threads": THREADS, "status": "ok", "message": "", "evidence": "", "quick": self.quick}
        self._rows.append({**who, **plain, "vectors": "", **values})

    def call(self, contender: Contender, size: int, threads: int, inputs: Inputs | None) -> Answer | None:
        """One call. A contender that fails gets a row, and leaves the case."""
        try:
            return self.workers[contender].call(take_turn, contender.call, threads, inputs)
        except Failure as failure:
            self.add(contender, size, threads=threads, status=failure.status, message=str(failure))
            del self.workers[contender]
            return None

    def play(self, size: int, first: bool) -> None:
        inputs = self.case.inputs(size)
        players = [each for each in self.workers if size <= each.largest]
        for contender in self.workers:
            if first and contender not in players:
                message = f"it needs too much memory or time above {contender.largest:,} {self.case.unit}"
                self.add(contender, size, status="skipped", message=message)

        repeats, patience = (
            (self.case.repeats, self.case.patience) if first else (_GROWTH_REPEATS, _GROWTH_PATIENCE)
        )
        two, one = self._take_turns(players, size, inputs, repeats, patience)

        values = {contender.name: answers[0].value for contender, answers in two.items()}
        for contender, answers in two.items():
            timed = [(THREADS, answer) for answer in answers] + [
                (1, answer) for answer in one.get(contender, [])
            ]
            check = _check(contender, inputs, [answer.value for _, answer in timed], values)
            for turn, (threads, answer) in enumerate(timed):
                self.add(
                    contender,
                    size,
                    threads=threads,
                    seconds=answer.seconds,
                    peak_mb=answer.peak_mb if first and turn == 0 else np.nan,
                    agrees=check.agrees,
                    evidence=check.evidence,
                    figure=check.figure if np.isnan(answer.figure) else answer.figure,
                    vectors=answer.vectors,
                )

    def _take_turns(
        self, players: list[Contender], size: int, inputs: Inputs, repeats: int, patience: float
    ) -> tuple[_Answers, _Answers]:
        """The answers on all threads and on one, round after round, so that drift affects them alike."""
        two: _Answers = {}
        one: _Answers = {}

        def turn(contender: Contender, threads: int, answers: _Answers, new: Inputs | None = None) -> None:
            if contender in self.workers and (answer := self.call(contender, size, threads, new)):
                answers.setdefault(contender, []).append(answer)

        for count in range(1 if self.quick else repeats):
            for contender in players:
                if _spent(two.get(contender, [])) >= patience:
                    continue
                turn(contender, THREADS, two, None if count else inputs)
                is_brief = contender in two and _spent(two[contender][:1]) < self.case.one_thread_below
                if contender in self._owed_one_thread and is_brief:
                    turn(contender, 1, one)
        self._owed_one_thread -= set(one)
        return two, one


def _spent(answers: list[Answer]) -> float:
    return sum(answer.seconds or 0.0 for answer in answers)


def _check(contender: Contender, inputs: Inputs, own: list[Any], values: dict[str, Any]) -> Check:
    if contender.ours and not all(np.array_equal(value, own[0]) for value in own[1:]):
        return Check(False, "the answer changed between repeats or thread counts")
    if contender.check is not None:
        return contender.check(inputs, own[0], values)
    return Check(None, "no peer gives this answer" if contender.ours else "")
