"""The speed and memory gate: two versions of the code take turns on this machine."""

import math
import subprocess
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.special import stdtrit

from hcbench.study.regression import probes
from hcbench.study.regression.probes import Code, Probe
from hcbench.study.regression.verdict import (
    BETTER,
    NOTE,
    UNJUDGED,
    WORSE,
    Finding,
    Measure,
    Verdict,
    unjudged,
)
from hcbench.study.runner.supervisor import Failure, Supervisor

#: The least slowdown that counts, and the one that a pass must rule out.
LEAST, RULED_OUT = 1.08, 1.13
#: Memory counts from this factor, if that is also so many megabytes.
MORE_MEMORY, LEAST_MB = 1.2, 0.1
_FEWEST_PAIRS, _MOST_PAIRS = 8, 20
#: A process can be lucky in where its memory lies, so a change must recur in fresh ones.
_SITTINGS, _AGREEING = 4, 2


class Shift(NamedTuple):
    """New time over old, with an interval."""

    factor: float
    low: float
    high: float

    @classmethod
    def of(cls, pairs: list[tuple[float, float]]) -> "Shift":
        """The trimmed mean of the log ratios, with Tukey and McLaughlin's 95% interval."""
        logs = np.sort(np.log([new / old for old, new in pairs]))
        n, cut = len(logs), (len(logs) + 1) // 4
        kept = logs[cut : n - cut]
        error = np.clip(logs, kept[0], kept[-1]).std(ddof=1) * math.sqrt(n) / len(kept)
        reach = stdtrit(len(kept) - 1, 0.975) * error
        return cls(*np.exp(kept.mean() + np.array([0, -reach, reach])).tolist())

    @property
    def kind(self) -> str:
        """WORSE or BETTER; "" if it is clearly neither; else UNJUDGED."""
        if self.factor >= LEAST and self.low > math.sqrt(LEAST):
            return WORSE
        if self.factor <= 1 / LEAST and self.high < 1 / math.sqrt(LEAST):
            return BETTER
        return "" if self.factor < LEAST and self.high < RULED_OUT else UNJUDGED


@dataclass
class Trial:
    """One probe, as the old and the new code run it, and what has been seen."""

    sides: tuple[Probe, Probe]
    #: For each pair of processes, the old and the new seconds of each turn.
    sittings: list[list[tuple[float, float]]] = field(default_factory=list)
    megabytes: list[float] = field(default_factory=lambda: [math.nan, math.nan])
    failures: list[str] = field(default_factory=lambda: ["", ""])

    @property
    def shift(self) -> Shift:
        return Shift.of([pair for sitting in self.sittings for pair in sitting])

    @property
    def kind(self) -> str:
        kind = self.shift.kind
        agreeing = sum(Shift.of(sitting).kind == kind for sitting in self.sittings)
        return UNJUDGED if kind and agreeing < _AGREEING else kind

    @property
    def wants_a_turn(self) -> bool:
        pairs = self.sittings[-1]
        if any(self.failures) or len(pairs) >= _MOST_PAIRS:
            return False
        return len(pairs) < _FEWEST_PAIRS or Shift.of(pairs).kind == UNJUDGED


def take_turns(old: Code, new: Code, pairs: list[tuple[Probe, Probe]]) -> Verdict:
    """Judge each probe's time and memory."""
    trials = open_ones = [Trial(sides) for sides in pairs]
    for _ in range(_SITTINGS):
        _sit((old, new), open_ones)
        open_ones = [trial for trial in open_ones if not any(trial.failures) and trial.kind == UNJUDGED]
        too_noisy = sum(Shift.of(trial.sittings[-1]).kind == UNJUDGED for trial in open_ones)
        if not open_ones or too_noisy > max(3, len(trials) / 3):
            break
    verdict = judge(trials)
    slower = [trial for trial in trials if not any(trial.failures) and trial.kind == WORSE]
    return verdict + _second_core((old, new), [trial for trial in slower if trial.sides[1].threads > 1])


def _sit(codes: tuple[Code, Code], trials: list[Trial]) -> None:
    """A fresh worker for each side; they take turns until each probe is clear or has had its share."""
    threads = max(probe.threads for trial in trials for probe in trial.sides)
    with ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(2))  # a worker ends with the thread that started it
        quiet: Any = subprocess.DEVNULL
        workers = [stack.enter_context(Supervisor(600, log=quiet, threads=threads)) for _ in codes]

        def ask(side: int, call: Callable[..., Any], trial: Trial, *more: int) -> Any:
            try:
                if not trial.failures[side]:
                    return workers[side].call(call, codes[side], trial.sides[side], *more)
            except Failure as failure:
                trial.failures[side] = str(failure).splitlines()[0]
            return math.nan

        def prepare(side: int) -> None:
            # From opposite ends, so that each finds half of the kernels compiled.
            for trial in trials[:: 1 if side else -1]:
                ask(side, probes.warm_up, trial)
            for trial in (trial for trial in trials if not trial.sittings):
                trial.megabytes[side] = ask(side, probes.megabytes, trial)

        list(pool.map(prepare, (0, 1)))
        for trial in trials:
            trial.sittings.append([])
        while waiting := [trial for trial in trials if trial.wants_a_turn]:
            for trial in waiting:
                turn = len(trial.sittings[-1]) // 2
                for order in ((0, 1), (1, 0)):  # going first may cost, or pay
                    times = {side: ask(side, probes.seconds, trial, turn) for side in order}
                    trial.sittings[-1].append((times[0], times[1]))


def judge(trials: list[Trial]) -> Verdict:
    findings, measures = [], []
    for trial in trials:
        name, (before, after) = trial.sides[1].name, trial.megabytes
        if trial.failures[0]:
            is_new = "has no attribute" in trial.failures[0] and not (
                trial.failures[1] or trial.sides[0].task
            )
            findings.append(
                Finding(NOTE if is_new else UNJUDGED, name, f"the baseline fails: {trial.failures[0]}")
            )
        elif trial.failures[1]:
            findings.append(Finding(WORSE, name, f"now fails: {trial.failures[1]}", "time"))
        else:
            factor, low, high = trial.shift
            if kind := trial.kind:
                doubt = "; too noisy, time it on a quiet machine" * (kind == UNJUDGED)
                text = f"takes {factor:.2f}x the time ({low:.2f} to {high:.2f}){doubt}"
                findings.append(Finding(kind, name, text, "time"))
            growth = max(after, LEAST_MB) / max(before, LEAST_MB)
            if max(growth, 1 / growth) >= MORE_MEMORY and abs(after - before) >= LEAST_MB:
                text = f"needs {growth:.2f}x the memory ({before:,.1f} -> {after:,.1f} MB)"
                findings.append(Finding(WORSE if growth > 1 else BETTER, name, text, "memory"))
            measures += [Measure("time", name, factor), Measure("memory", name, growth)]
    if not measures:
        return Verdict(findings) + unjudged("speed", "nothing was timed on both sides")
    return Verdict(findings, [f"the time and memory of {len(measures) // 2} probes, run in turn"], measures)


def _second_core(codes: tuple[Code, Code], slower: list[Trial]) -> Verdict:
    """Whether what became slower on several threads has lost its gain from them."""
    alone = [Trial((each.sides[0]._replace(threads=1), each.sides[1]._replace(threads=1))) for each in slower]
    if alone:
        _sit(codes, alone)
    findings = []
    for together, single in zip(slower, alone, strict=True):
        if not any(single.failures):
            before, after = np.median(single.sittings[-1], axis=0) / np.median(together.sittings[-1], axis=0)
            probe = together.sides[1]
            text = f"{probe.threads} threads are {after:.2f}x as fast as one, and were {before:.2f}x"
            findings.append(Finding(NOTE, probe.name, text))
    return Verdict(findings)
