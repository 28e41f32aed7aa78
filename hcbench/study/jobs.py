"""The workflow's one entry point: ``python -m hcbench.study.jobs RESULTS LOG THREADS JOB [NAME]``.

Each job imports only what it needs, and only after the thread limits are set.
"""

from __future__ import annotations

import logging
import os
import sys
import traceback
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from hcbench.study.plan import Study

# Snakemake sets all of these but numba's; a cluster's executor may set none.
THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
logger = logging.getLogger("hcbench")


def data(study: Study, log: IO[str], entry: str) -> None:
    from hcbench.datasets import is_seeded
    from hcbench.study.inputs import store_inputs
    from hcbench.study.records import write_json

    impute = study.config["datasets"][entry].get("impute", False)
    stored = {}
    for item in study.entries[entry]:
        stored[item.name] = store_inputs(
            partial(study.load, item), item.seeds, is_seeded(item.source), impute, study.paths
        )
        if reason := stored[item.name][str(item.seeds[0])].get("unavailable"):
            logger.warning("%s is left out, and will be tried again on the next run: %s", item.name, reason)
    write_json(study.paths.data(entry), stored)


def warm_up(study: Study, log: IO[str]) -> None:
    from hcbench.study.runner import batches

    workers = int(os.environ["NUMBA_NUM_THREADS"])
    limit_threads(1)
    batches.warm_up(study, workers, log)


def cluster(study: Study, log: IO[str], batch: str) -> None:
    from hcbench.study.runner.batches import run_batch

    run_batch(study, batch, log)


def score(study: Study, log: IO[str], entry: str) -> None:
    from hcbench.study.scoring import score_entry

    score_entry(study, entry)


def tables(study: Study, log: IO[str]) -> None:
    from hcbench.study.collect import collect_tables

    order = {"dataset": [item.name for item in study.data], "variant": [item.name for item in study.variants]}
    collect_tables(study.paths, study.batches, study.entries, order)


def paper(study: Study, log: IO[str], key: str) -> None:
    from hcbench.datasets import load
    from hcbench.study.papers.base import Context
    from hcbench.study.papers.chapter import load_paper, run_experiments, write_chapter

    folder, full = Path(study.paths.paper(key)), study.config["paper_size"] == "full"
    context = Context(partial(load, sources=study.sources), full)
    run_experiments(load_paper(key), context, folder, code=study.paper_fingerprint(key))
    write_chapter(load_paper(key), folder, full)


def claims(study: Study, log: IO[str]) -> None:
    from hcbench.study.collect import collect_claims

    collect_claims(study.paths, study.config["papers"])


def timings(study: Study, log: IO[str]) -> None:
    from hcbench.study.speed.__main__ import main as benchmark

    # The benchmark also runs by itself, so it finds its data through the environment.
    os.environ["HCBENCH_MIRRORS"] = os.pathsep.join(map(str, study.sources.mirrors))
    os.environ["HCBENCH_OFFLINE"] = "1" if study.sources.offline else ""
    benchmark([study.paths.root])


def figures(study: Study, log: IO[str]) -> None:
    from hcbench.study.figures import draw_figures

    draw_figures(study)


def page(study: Study, log: IO[str]) -> None:
    from hcbench.study.report.page import write_report

    write_report(study)


def findings(study: Study, log: IO[str]) -> None:
    from hcbench.study.report.findings import write_findings

    write_findings(study)


JOBS: dict[str, Callable[..., None]] = {
    job.__name__: job
    for job in (data, warm_up, cluster, score, tables, paper, claims, timings, figures, page, findings)
}


def limit_threads(count: int) -> None:
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(count)))


def main(results: str, log_path: str, threads: str, job: str, *names: str) -> int:
    limit_threads(int(threads))
    from hcbench.datasets import Unavailable
    from hcbench.study.paths import Paths
    from hcbench.study.plan import Study
    from hcbench.study.records import read_json

    logging.raiseExceptions = False  # a full disk must not bury its own message
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler())
    try:
        with Path(log_path).open("w", buffering=1, encoding="utf-8") as log:
            logger.addHandler(logging.StreamHandler(log))
            try:
                JOBS[job](Study(read_json(Paths(results).config)), log, *names)
            except (OSError, ValueError, MemoryError, Unavailable) as error:
                logger.error("hcbench: %s failed: %s", " ".join([job, *names]), error)
                traceback.print_exc(file=log)
                return 1
    except OSError as error:
        print(f"hcbench: cannot write {log_path}: {error.strerror}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
