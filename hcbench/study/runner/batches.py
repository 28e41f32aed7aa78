"""Run a batch: decide what each run is, reuse what is still current, and record the rest."""

import json
import logging
import math
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple

from hcbench.io.atomic import atomic_path
from hcbench.methods.table import METHODS
from hcbench.study.planning.code import library_versions
from hcbench.study.planning.plan import Run, Study
from hcbench.study.runner.supervisor import Failure, Supervisor
from hcbench.study.store.provenance import now, provenance
from hcbench.study.store.records import FAILED, Record, fingerprint
from hcbench.study.store.stamps import Made, content_of, examine, write_stamp

logger = logging.getLogger(__name__)

_PROGRESS_SECONDS = 5
_MEASURES = ("seconds", "first_seconds", "preparation_seconds", "peak_mb", "added_mb", "noise_share")


class Input(NamedTuple):
    """What a run is given; or, with a ``status``, why it is not made."""

    matrix: str = ""
    metric: str = ""
    n_clusters: int | None = None
    imputed: bool = False
    preparation_seconds: float = math.nan
    status: str = ""
    message: str = ""


def run_batch(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    """``content["rows"]`` are those of runs.parquet."""
    with Supervisor(**study.limits, log=log) as supervisor:
        return run_batch_in(supervisor, study, name, afresh)


def run_batch_in(supervisor: Supervisor, study: Study, name: str, afresh: bool = False) -> Made:
    stored = {
        entry: content_of(study.paths.stamp("data", entry))["facts"] for entry in study.entries_of(name)
    }
    known = [(run, stored[run.data.entry][run.data.name][str(run.seed)]) for run in study.batches[name]]
    # Smallest first: the run that loads the kernels is made twice.
    known.sort(key=lambda pair: pair[1].get("rows", 0))
    rows, shown = [], time.monotonic()
    files: list[str] = []
    code: set[str] = set()
    runner = _Runner(study, supervisor, afresh)
    for run, facts in known:
        row = _describe(run, facts, given := input_of(study, run, facts))
        if not given.status:
            made = runner.outcome(run, given)
            files += made.files
            code.update(made.code)
            said = filter(None, [row["message"], made.content["message"]])
            row |= {key: made.content[key] for key in row.keys() & made.content} | {
                "message": "; ".join(said)
            }
        rows.append(row)
        if row["status"] in FAILED:
            logger.warning("{variant} on {dataset}, seed {seed}: {status}: {message}".format_map(row))
        if time.monotonic() - shown > _PROGRESS_SECONDS:
            logger.info("%s: %d of %d runs done", name, len(rows), len(known))
            shown = time.monotonic()
    return Made({"rows": rows, "failed": any(row["status"] in FAILED for row in rows)}, files, code)


def input_of(study: Study, run: Run, facts: Record) -> Input:
    variant = run.variant
    if reason := _skip_reason(run, facts):
        return Input(status="skipped", message=reason)
    if run.preparation is None:
        matrix = (not variant.takes_gaps and facts["imputed"]) or facts["matrix"]
        given = Input(matrix, facts["metric"], facts["n_clusters"], matrix != facts["matrix"])
        has_gaps = facts["has_gaps"] and not given.imputed
    else:
        made = facts["prepared"][run.preparation]
        if made["status"] != "ok":
            return Input(
                status=made["status"], message=f"the preparation {run.preparation}: {made['message']}"
            )
        metric = study.preparations[run.preparation].settings.get("metric") or facts["metric"]
        given = Input(made["matrix"], metric, facts["n_clusters"], made["imputed"], made["seconds"])
        has_gaps = made["has_gaps"]
    if has_gaps and not variant.takes_gaps:
        return Input(status="skipped", message="the method cannot take missing values")
    return given


def _skip_reason(run: Run, facts: Record) -> str:
    entries, most = (run.variant.settings.get(key) for key in ("datasets", "max_rows"))
    if "unavailable" in facts:
        return f"the data set is unavailable: {facts['unavailable']}"
    if run.variant.missing:
        return f"{run.variant.missing} is not installed"
    if entries is not None and run.data.entry not in entries:
        return f"the config keeps this variant to {', '.join(entries)}"
    if most is not None and facts["rows"] > most:
        return f"too slow here: {facts['rows']:,} rows, and the config allows it {most:,} (max_rows)"
    return ""


def _describe(run: Run, facts: Record, given: Input) -> Record:
    """A run's row, with blanks for its outcome."""
    about = run.data.about
    return {
        "dataset": run.data.name,
        "variant": run.variant.name,
        "method": run.variant.method,
        "seed": run.seed,
        "status": given.status,
        "message": "missing values were imputed" if given.imputed else given.message,
        **dict.fromkeys(_MEASURES, math.nan),
        "preparation_seconds": given.preparation_seconds,
        "preparation": run.preparation or "",
        "threads": run.variant.threads,
        "family": run.data.entry,
        **{key: about[key] for key in ("task", "study", "label_quality")},
        **{key: facts.get(key, 0) for key in ("rows", "columns", "labelled_rows")},
        "notes": "\n".join(facts.get("notes", ())),
        "has_gaps": facts.get("has_gaps", False),
        "imputed": given.imputed,
        "params": json.dumps(run.variant.params),
        "ordered": run.variant.order,
        "arguments": "",
        "count": "",
        "n_clusters": 0,
        "input_sha256": given.matrix,
        "clustering_sha256": "",
        "source_sha256": json.dumps(facts.get("files", {})),
        "code_digest": run.variant.fingerprint,
        **provenance(),
        "finished": "",
    }


def run_key(study: Study, run: Run, given: Input) -> str:
    seed = run.seed if run.variant.varies else None
    data = given.matrix, given.metric, given.n_clusters
    return fingerprint(run.variant.fingerprint, study.threads_of(run.variant), data, seed, run.resamples)


def stored_run(study: Study, run: Run, given: Input) -> Made | None:
    made = examine(study.paths.record(*run.id), run_key(study, run, given)).made
    return made if made and still_stands(study, made.content) else None


def still_stands(study: Study, record: Record) -> bool:
    """Whether the same call, under the present limits, would end as this one did."""
    limits = study.limits
    if record["status"] in FAILED:
        return record["limits"] == limits and not study.config["retry_failed"]
    is_within = (
        record.get("seconds", 0) <= limits["timeout_seconds"]
        and record.get("peak_mb", 0) <= limits["memory_mb"]
    )
    return is_within or record["limits"] == limits


def attempt(
    study: Study, supervisor: Supervisor, call: Callable[[Record], tuple[Any, Record]], task: Record
) -> tuple[Any, Record, list[str]]:
    """What a call made (None if it failed), its record, and the unforeseen code that it loaded."""
    from hcbench.study.runner.calls import unforeseen

    try:
        value, record = supervisor.call(call, task)
        if record["status"] == "ok":
            children = max(record["child_mb"], supervisor.children_mb)
            record |= {key: record[key] + children for key in ("peak_mb", "added_mb")}
            supervisor.check_memory(record["peak_mb"])
    except Failure as failure:
        print(failure.traceback, end="", file=supervisor.log)
        value, record = None, {"status": failure.status, "message": str(failure)}
    code = supervisor.call(unforeseen, task["target"]) if supervisor.is_running else []
    if record.pop("child_mb", 0) or record["status"] == "memory":
        supervisor.stop()  # the system's marks of memory would hide the next call's
    return value, record | {"limits": study.limits}, code


class _Runner:
    def __init__(self, study: Study, supervisor: Supervisor, afresh: bool) -> None:
        self.study, self.supervisor, self.afresh = study, supervisor, afresh
        self._twins: dict[tuple[str, str, str], Made] = {}
        self._slowest: dict[str, float] = {}

    def outcome(self, run: Run, given: Input) -> Made:
        paths, key = self.study.paths, run_key(self.study, run, given)
        twin = self._twins.get((*run.id[:2], key))
        made = None if self.afresh else stored_run(self.study, run, given)
        if made is None:
            Path(paths.clustering(*run.id)).unlink(missing_ok=True)
            made = self._copy(twin, run) if twin else self._make(run, given)
            write_stamp(paths.record(*run.id), key, made)
        self._twins[*run.id[:2], key] = made
        return made

    def _copy(self, twin: Made, run: Run) -> Made:
        """Where another seed cannot give another result."""
        store = self.study.paths.clustering(*run.id)
        for file in twin.files:
            with atomic_path(store) as temporary:
                shutil.copyfile(file, temporary)
        return twin._replace(files=[store] if twin.files else [])

    def _make(self, run: Run, given: Input) -> Made:
        from hcbench.io.store import save_clustering
        from hcbench.study.runner import calls

        task = task_of(run, given._replace(matrix=self.study.paths.matrix(given.matrix)))
        found, record, code = attempt(self.study, self.supervisor, calls.cluster, task)
        slowest = self._slowest.get(given.matrix, 0.0)
        is_suspect = slowest > max(calls.CACHING_SECONDS, 10 * record.get("seconds", math.inf))
        if is_suspect and run.variant.method not in METHODS:
            self.supervisor.stop()  # it may have kept its work on this matrix
            self._slowest.clear()
            found, record, code = attempt(self.study, self.supervisor, calls.cluster, task)
        self._slowest[given.matrix] = max(self._slowest.get(given.matrix, 0.0), record.get("seconds", 0.0))
        files = [] if found is None else [self.study.paths.clustering(*run.id)]
        for file in files:
            save_clustering(file, found)
        return Made(
            record | provenance(library_versions(run.variant.module)) | {"finished": now()}, files, code
        )


def task_of(run: Run, given: Input) -> Record:
    """What ``calls.cluster`` takes."""
    variant = run.variant
    return {
        "target": variant.target,
        "command": variant.command,
        "params": variant.params,
        "order": variant.order,
        "n_clusters_as": variant.settings.get("n_clusters_as"),
        "seed": run.seed,
        "resamples": run.resamples,
        "matrix": given.matrix,
        "metric": given.metric,
        "n_clusters": given.n_clusters,
    }
