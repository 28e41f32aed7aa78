"""Run a paper's experiments, each of which is a job named ``paper.experiment``."""

import importlib
from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import IO

from hcbench import datasets
from hcbench.datasets import catalogue
from hcbench.study.papers.base import Context, Experiment, Paper
from hcbench.study.planning.code import code_digest
from hcbench.study.planning.plan import Study
from hcbench.study.runner.clock import timed
from hcbench.study.store.provenance import provenance
from hcbench.study.store.records import fingerprint, write_json
from hcbench.study.store.stamps import Made
from hcbench.study.store.tables import write_table

# These need no download, so an experiment need not name them.
_ALWAYS_AT_HAND = ("gaussians", "staircase", "iris")


def load_paper(key: str) -> Paper:
    return importlib.import_module(f"hcbench.study.papers.{key}").PAPER


def experiment_names(key: str) -> list[str]:
    return [f"{key}.{experiment.name}" for experiment in load_paper(key).experiments]


def experiment_named(name: str) -> Experiment:
    key = name.partition(".")[0]
    return load_paper(key).experiments[experiment_names(key).index(name)]


def experiment_key(name: str) -> str:
    """The fingerprint of an experiment's code and data. An edit to a claim or a figure leaves it."""
    experiment = experiment_named(name)
    sources = [*_ALWAYS_AT_HAND, *experiment.datasets]
    call = partial(experiment.run)  # which flattens a partial
    run, bound = call.func, [call.args, call.keywords]
    code = code_digest(run.__module__, *map(catalogue.loader_module, sources))
    return fingerprint(code, run.__name__, bound, list(map(catalogue.digest, sources)))


def run_job(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    context = Context(partial(datasets.load, sources=study.sources), study.config["paper_size"] == "full")
    return run_experiment(experiment_named(name), context, Path(study.paths.paper(name.partition(".")[0])))


def run_experiments(paper: Paper, context: Context, folder: Path, only: Collection[str] = ()) -> None:
    for experiment in paper.experiments:
        if not only or experiment.name in only:
            run_experiment(experiment, context, folder)


def run_experiment(experiment: Experiment, context: Context, folder: Path) -> Made:
    """Write its tables under ``tables/``, and a record of it under ``experiments/``."""
    asked = []

    def load(name: str, /, *, seed: int = 0, **params: object) -> datasets.Dataset:
        if name not in (*_ALWAYS_AT_HAND, *experiment.datasets):
            raise ValueError(f"the experiment {experiment.name} must name {name} among its data sets")
        asked.append([name, params])
        return context.load(name, seed=seed, **params)

    try:
        (tables, seconds), left_out = timed(experiment.run, Context(load, context.full)), ""
    except datasets.Unavailable as error:
        tables, seconds, left_out = {}, 0.0, str(error)
    files = [str(folder / "tables" / f"{name}.parquet") for name in tables]
    for table, path in zip(tables.values(), files, strict=True):
        write_table(table, path, provenance())
    record = str(folder / "experiments" / f"{experiment.name}.json")
    write_json(record, {"tables": list(tables), "left_out": left_out, "seconds": seconds})
    print(f"{experiment.name}: {f'left out: {left_out}' if left_out else f'{seconds:.1f} s'}", flush=True)
    return Made({"lacking": asked[-1:] if left_out else []}, [*files, record])
