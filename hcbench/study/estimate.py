"""How many runs a study has, how many are still to do, and about how long they take."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from hcbench.study.plan import Run, Study
from hcbench.study.records import Record, read_if_whole
from hcbench.study.runner.batches import is_reusable, run_key, skip_reason


@dataclass
class Estimate:
    runs: int = 0
    stored: int = 0
    skipped: int = 0
    #: Runs to do that have no earlier time to go by.
    unknown: int = 0
    core_seconds: float = 0.0

    @property
    def pending(self) -> int:
        return self.runs - self.stored - self.skipped

    def __str__(self) -> str:
        text = (
            f"{self.runs:,} runs: {self.stored:,} stored, {self.skipped:,} skipped, {self.pending:,} to do."
        )
        if self.unknown < self.pending:
            seconds = self.core_seconds
            amount = f"{seconds:.2g} s" if seconds < 90 else f"{seconds / 60:,.0f} min"
            text += f" By earlier results they take about {amount} on one core, start-up and scoring aside."
        if self.unknown:
            text += f" There is no earlier time to go by for {self.unknown:,} of them."
        return text


def estimate(study: Study) -> Estimate:
    inputs = {entry: read_if_whole(study.paths.data(entry)) or {} for entry in study.entries}
    result, pending = Estimate(), []
    times: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for run in (run for batch in study.batches.values() for run in batch.runs):
        result.runs += 1
        facts = inputs[run.data.entry].get(run.data.name, {}).get(str(run.seed))
        record = read_if_whole(study.paths.record(*run.id))
        if record and record["status"] in ("ok", "timeout"):
            for likeness in _likenesses(run):
                times[likeness].append(_seconds(record))
        if facts and skip_reason(run, facts):
            result.skipped += 1
        elif facts and record and record["key"] == run_key(run, facts) and is_reusable(study, run, record):
            result.stored += 1
        else:
            pending.append(run)
    means = {likeness: fmean(seconds) for likeness, seconds in times.items()}
    for run in pending:
        seconds = next((means[likeness] for likeness in _likenesses(run) if likeness in means), None)
        result.unknown += seconds is None
        result.core_seconds += (seconds or 0) * run.variant.threads
    return result


def _seconds(record: Record) -> float:
    return record["seconds"] if record["status"] == "ok" else record["limits"]["timeout_seconds"]


def _likenesses(run: Run) -> list[tuple[str, ...]]:
    """Groups of runs that take about as long as this one, the most alike first."""
    return [
        ("variant on data set", run.variant.name, run.data.name),
        ("method on data set", run.variant.method, run.data.name),
        ("method on entry", run.variant.method, run.data.entry),
    ]
