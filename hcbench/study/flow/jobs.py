"""The table of jobs: what each runs, what it waits for, and what else decides its outputs."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from hcbench.core.digest import file_digest
from hcbench.core.resources import CODE_ROOT
from hcbench.study.planning.code import code_digest, files_digest
from hcbench.study.planning.plan import Study
from hcbench.study.planning.targets import split
from hcbench.study.speed import speed_code
from hcbench.study.store.paths import histories
from hcbench.study.store.records import fingerprint

_STUDY = "hcbench.study"
_ASSETS = (".html", ".css", ".js")
# What these hold reaches the report through the tables, or not at all.
_NOT_SHOWN = ("results", "mirrors", "offline", "retry_failed", "fail_on_error", "batch_size", "baseline")


class Job(NamedTuple):
    kind: str
    name: str = ""


class Kind(NamedTuple):
    #: The import path of ``function(study, name, log, afresh) -> Made``. Its code is part of the fingerprint.
    target: str
    waits_for: Callable[[Study, str], list[Job]] = lambda study, name: []
    settings: Callable[[Study, str], Any] = lambda study, name: None


def job_key(study: Study, job: Job) -> str:
    """The fingerprint of all that makes a job's outputs."""
    kind = KINDS[job.kind]
    inputs = [file_digest(study.paths.stamp(*earlier)) for earlier in kind.waits_for(study, job.name)]
    return fingerprint(code_digest(split(kind.target)[0]), kind.settings(study, job.name), inputs)


def _all(kind: str, names: Any) -> list[Job]:
    return [Job(kind, name) for name in names]


def _data_settings(study: Study, entry: str) -> Any:
    data = [
        (each.name, each.fingerprint, each.seeds, each.settings.get("impute"))
        for each in study.entries[entry]
    ]
    steps = [(step.name, step.fingerprint, step.takes_gaps) for step in study.preparations_of(entry)]
    return data, steps, steps and study.limits


def _batch_settings(study: Study, name: str) -> Any:
    runs = study.batches[name]
    variants = {run.variant.name: run.variant for run in runs}.values()
    return (
        [(run.id, run.preparation, run.resamples) for run in runs],
        [(each.fingerprint, each.settings, each.missing, study.threads_of(each)) for each in variants],
        {run.data.name: run.data.about for run in runs},
        [study.config["preparations"], study.limits],
    )


def _score_settings(study: Study, entry: str) -> Any:
    own = {name: step.fingerprint for name, step in study.own_metrics.items()}
    return [study.scores_of(entry, variant) for variant in study.variants], own


def _shown(study: Study, name: str) -> Any:
    """As a list, because the order of the variants and data sets counts too."""
    config = {key: value for key, value in study.config.items() if key not in _NOT_SHOWN}
    return config, [*study.entries, *study.groups, *study.metrics]


def _page_settings(study: Study, name: str) -> Any:
    assets = sorted(path for path in (CODE_ROOT / "hcbench/study/report").iterdir() if path.suffix in _ASSETS)
    has_speed = Path(study.paths.speed_tables[0]).exists()
    speed = has_speed and [*map(file_digest, study.paths.speed_tables), speed_code()]
    return _shown(study, name), files_digest([*assets, *histories(study.config["baseline"])]), speed


def _experiment_settings(study: Study, name: str) -> Any:
    from hcbench.study.papers.experiments import experiment_key

    return experiment_key(name), study.config["paper_size"]


def _experiments(study: Study, key: str) -> list[Job]:
    from hcbench.study.papers.experiments import experiment_names

    return _all("experiment", experiment_names(key))


def _runs(study: Study, name: str = "") -> list[Job]:
    return _all("cluster", study.batches)


def _results(study: Study, name: str = "") -> list[Job]:
    return [Job("tables"), *_all("data", study.entries)]


def _chapters(study: Study, name: str = "") -> list[Job]:
    return _all("paper", study.config["papers"])


KINDS = {
    "data": Kind(f"{_STUDY}.runner.inputs:store_entry", settings=_data_settings),
    "cluster": Kind(
        f"{_STUDY}.runner.batches:run_batch",
        lambda study, name: _all("data", study.entries_of(name)),
        _batch_settings,
    ),
    "score": Kind(
        f"{_STUDY}.scoring.entries:score_entry",
        lambda study, entry: [Job("data", entry), *_all("cluster", study.batches_of(entry))],
        _score_settings,
    ),
    "tables": Kind(
        f"{_STUDY}.scoring.collect:collect_tables",
        lambda study, _: [*_runs(study), *_all("score", study.entries)],
        _shown,
    ),
    "experiment": Kind(f"{_STUDY}.papers.experiments:run_job", settings=_experiment_settings),
    "paper": Kind(
        f"{_STUDY}.papers.chapter:judge_job",
        _experiments,
        lambda _, key: code_digest(f"{_STUDY}.papers.{key}"),
    ),
    "claims": Kind(f"{_STUDY}.scoring.collect:collect_claims", _chapters),
    "timings": Kind(f"{_STUDY}.flow.timings:time_methods", settings=lambda study, _: speed_code()),
    "figures": Kind(f"{_STUDY}.report.figures:draw_figures", _results, _shown),
    "page": Kind(
        f"{_STUDY}.report.page:write_report",
        lambda study, _: [
            *_results(study),
            Job("figures"),
            *_chapters(study),
            *[Job("claims")] * bool(_chapters(study)),
        ],
        _page_settings,
    ),
    "findings": Kind(f"{_STUDY}.report.findings:write_findings", lambda study, _: [Job("page")]),
    "outcome": Kind(
        f"{_STUDY}.flow.outcome:judge_runs",
        lambda study, last: [*_runs(study), Job(last)],
        lambda study, _: study.config["fail_on_error"],
    ),
}
