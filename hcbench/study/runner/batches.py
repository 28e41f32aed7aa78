"""Run a batch: decide what each run is, reuse what is still valid, and record the rest."""

import json
import logging
import math
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO

from hcbench.methods.table import METHODS
from hcbench.study import targets
from hcbench.study.plan import Run, Study
from hcbench.study.provenance import now, provenance
from hcbench.study.records import FAILED, Record, fingerprint, read_if_whole, read_json, size_of, write_json
from hcbench.study.runner.supervisor import Supervisor

logger = logging.getLogger(__name__)

_PROGRESS_SECONDS = 5
_WARM_UP_ROWS = 600


def run_batch(study: Study, name: str, log: IO[str]) -> None:
    batch, paths = study.batches[name], study.paths
    inputs = {entry: read_json(paths.data(entry)) for entry in batch.entries}
    known = [(run, inputs[run.data.entry][run.data.name][str(run.seed)]) for run in batch.runs]
    # Smallest first: the run that loads the kernels is made twice.
    known.sort(key=lambda pair: pair[1].get("rows", 0))
    rows, shown = [], time.monotonic()
    with Supervisor(**study.limits, log=log) as supervisor:
        for run, facts in known:
            reason = skip_reason(run, facts)
            outcome = (
                {"status": "skipped", "message": reason}
                if reason
                else _outcome(study, run, facts, supervisor)
            )
            log.write(outcome.pop("traceback", ""))
            # Labels and gene sets may have changed under a run that still stands.
            rows.append(
                _describe(run, facts) | outcome | {"source_sha256": json.dumps(facts.get("files", {}))}
            )
            if outcome["status"] in FAILED:
                logger.warning(
                    "{variant} on {dataset}, seed {seed}: {status}: {message}".format_map(rows[-1])
                )
            if time.monotonic() - shown > _PROGRESS_SECONDS:
                logger.info("%s: %d of %d runs done", name, len(rows), len(known))
                shown = time.monotonic()
    write_json(paths.batch(name), rows)


def skip_reason(run: Run, facts: Record) -> str:
    """Why a variant does not run on a data set, or "" if it does."""
    variant = run.variant
    if "unavailable" in facts:
        return f"the data set is unavailable: {facts['unavailable']}"
    if targets.code_digest(variant.target) is None:
        return f"{targets.split(variant.target)[0]} is not installed"
    if variant.datasets is not None and run.data.entry not in variant.datasets:
        return f"the config keeps this variant to {', '.join(variant.datasets)}"
    if variant.max_rows is not None and facts["rows"] > variant.max_rows:
        return (
            f"too slow here: {facts['rows']:,} rows, and the config allows it {variant.max_rows:,} (max_rows)"
        )
    if facts["has_gaps"] and not variant.takes_gaps and not facts["imputed"]:
        return "the method cannot take missing values"
    return ""


def _matrix(run: Run, facts: Record) -> str | None:
    return (not run.variant.takes_gaps and facts.get("imputed")) or facts.get("matrix")


def _describe(run: Run, facts: Record) -> Record:
    imputed = _matrix(run, facts) != facts.get("matrix")
    return {
        "dataset": run.data.name,
        "variant": run.variant.name,
        "method": run.variant.method,
        "seed": run.seed,
        "status": "",
        "message": "missing values were imputed" if imputed else "",
        "seconds": math.nan,
        "peak_mb": math.nan,
        "added_mb": math.nan,
        "threads": run.variant.threads,
        "family": run.data.entry,
        "rows": facts.get("rows", 0),
        "columns": facts.get("columns", 0),
        "has_gaps": facts.get("has_gaps", False),
        "imputed": imputed,
        "params": json.dumps(run.variant.params),
        "ordered": run.variant.order,
        "arguments": "",
        "n_clusters": 0,
        "input_sha256": _matrix(run, facts) or "",
        "code_digest": run.variant.fingerprint,
        **provenance(targets.split(run.variant.target)[0].partition(".")[0]),
        "finished": "",
    }


def _task(study: Study, run: Run, facts: Record) -> Record:
    return {
        "target": run.variant.target,
        "params": run.variant.params,
        "order": run.variant.order,
        "seed": run.seed,
        "matrix": study.paths.matrix(str(_matrix(run, facts))),
        "rows": facts["rows"],
        "metric": facts["metric"],
        "n_clusters": facts["n_clusters"],
        "store": study.paths.clustering(*run.id),
    }


def run_key(run: Run, facts: Record) -> str:
    return fingerprint(
        run.variant.fingerprint, _matrix(run, facts), facts["metric"], facts["n_clusters"], run.seed
    )


def is_reusable(study: Study, run: Run, record: Record) -> bool:
    """Whether a record of the same code and input still stands."""
    if record["status"] == "ok":
        return size_of(study.paths.clustering(*run.id)) == record["bytes"]
    return record["limits"] == study.limits and not study.config["retry_failed"]


def _outcome(study: Study, run: Run, facts: Record, supervisor: Supervisor) -> Record:
    path, key = study.paths.record(*run.id), run_key(run, facts)
    record = read_if_whole(path)
    if record and record["key"] == key and is_reusable(study, run, record):
        return record
    # The record goes first, so that it never vouches for another run's clustering.
    task = _task(study, run, facts)
    Path(path).unlink(missing_ok=True)
    Path(task["store"]).unlink(missing_ok=True)
    record = _describe(run, facts) | supervisor.run(task)
    record |= {"key": key, "limits": study.limits, "bytes": size_of(task["store"])}
    record["finished"] = now()
    write_json(path, record)
    return record


def warm_up(study: Study, workers: int, log: IO[str]) -> None:
    """Fill the kernel cache: our variants, each on the first rows of one data set of each entry."""
    by_method: dict[str, list[Record]] = {}
    for entry, (data, *_) in study.entries.items():
        facts = read_json(study.paths.data(entry))[data.name][str(data.seeds[0])]
        for variant, *_ in study.groups.values():
            run = Run(data, variant, data.seeds[0])
            method = METHODS.get(variant.method)
            if method and not method.is_baseline and not skip_reason(run, facts):
                task = _task(study, run, facts) | {"rows": _WARM_UP_ROWS, "store": None}
                by_method.setdefault(variant.method, []).append(task)
    waiting = iter(by_method.values())

    def work(_: int) -> None:
        with Supervisor(**study.limits, log=log) as supervisor:
            for tasks in waiting:
                for task in tasks:
                    if supervisor.run(task)["status"] in FAILED:
                        break  # the run itself will fail in its turn, and be recorded then

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(work, range(workers)))
