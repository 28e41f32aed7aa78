"""How many runs a study has, how many are still to do, and about how long they take."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

from hcbench.study.flow.jobs import Job, job_key
from hcbench.study.planning.plan import Run, Study
from hcbench.study.runner.batches import input_of, stored_run
from hcbench.study.store.records import Record, read_if_whole
from hcbench.study.store.stamps import examine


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
    made = [
        examine(study.paths.stamp("data", entry), job_key(study, Job("data", entry))).made
        for entry in study.entries
    ]
    inputs = {name: facts for each in made if each for name, facts in each.content["facts"].items()}
    result, pending = Estimate(), []
    times: dict[tuple[str, ...], list[float]] = defaultdict(list)
    for run in (run for batch in study.batches.values() for run in batch):
        result.runs += 1
        facts = inputs.get(run.data.name, {}).get(str(run.seed))
        record = (read_if_whole(study.paths.record(*run.id)) or {}).get("content")
        if record and record["status"] in ("ok", "timeout"):
            for likeness in _likenesses(run):
                times[likeness].append(_seconds(record))
        given = facts and input_of(study, run, facts)
        if given and given.status:
            result.skipped += 1
        elif given and stored_run(study, run, given):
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
