"""The last job, which fails a study whose runs failed, once its tables and report are written."""

from typing import IO

from hcbench.study.planning.plan import Study
from hcbench.study.store.records import FAILED
from hcbench.study.store.stamps import Made, rows_of


def judge_runs(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    if cause := failure(study):
        raise ValueError(cause)
    return Made({})


def failure(study: Study) -> str:
    """Why the stored runs fail the study, or ""."""
    rows = rows_of(study.paths, "cluster", study.batches)
    failed = [row for row in rows if row["status"] in FAILED]
    none_finished = all(row["status"] != "ok" for row in rows)
    if failed and (none_finished or study.config["fail_on_error"]):
        first = "{variant} on {dataset}: {message}".format_map(failed[0])
        count = "no run finished, and " * none_finished + f"{len(failed):,} failed"
        return f"{count}, the first being {first}. {study.paths.runs_table} lists them all"
    return ""
