"""``python -m hcbench.study.regression.gate_study RESULTS``: the study's jobs on config/gate.yaml.

Its runs are so short that Snakemake's process for each job would take most of the time. Here a few
workers serve all methods.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context

from hcbench.core.parallel import n_threads
from hcbench.core.resources import project_file
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.plan import Study
from hcbench.study.planning.reading import read_yaml
from hcbench.study.runner.batches import run_batch_in
from hcbench.study.runner.inputs import store_entry
from hcbench.study.runner.supervisor import Supervisor
from hcbench.study.scoring.collect import collect_tables
from hcbench.study.scoring.entries import score_entry
from hcbench.study.store.stamps import write_stamp


@cache
def _study(results: str) -> Study:
    config = read_yaml(project_file("config/gate.yaml")) | {"results": results, "retry_failed": True}
    return Study(resolve_config(config), n_threads())


def _run_batches(results: str, names: list[str]) -> None:
    study = _study(results)
    threads = study.threads_of(study.batches[names[0]][0].variant)
    with Supervisor(**study.limits, log=sys.stderr, threads=threads) as supervisor:
        for name in names:
            write_stamp(study.paths.stamp("cluster", name), "", run_batch_in(supervisor, study, name))


def _score(results: str, entries: list[str]) -> None:
    study = _study(results)
    for entry in entries:
        write_stamp(study.paths.stamp("score", entry), "", score_entry(study, entry, sys.stderr, False))


def run(results: str) -> None:
    """No job is passed over, but each keeps the runs and scores that are still current."""
    study, entries = _study(results), list(_study(results).entries)
    for entry in entries:
        write_stamp(study.paths.stamp("data", entry), "", store_entry(study, entry, sys.stderr, False))
    lanes: dict[tuple[int, bool], list[str]] = {}
    for name, (first, *_) in study.batches.items():
        is_in_r = any(need.startswith("R:") for need in first.variant.needs)
        lanes.setdefault((first.variant.threads, is_in_r), []).append(name)
    with ProcessPoolExecutor(len(lanes), get_context("fork" if sys.platform == "linux" else "spawn")) as pool:
        list(pool.map(partial(_run_batches, results), lanes.values()))
        list(pool.map(partial(_score, results), (entries[::2], entries[1::2])))
    collect_tables(study, "", sys.stderr, False)


if __name__ == "__main__":
    run(sys.argv[1])
