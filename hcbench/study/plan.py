"""From a config to the runs that it asks for, their batches, and the fingerprints that decide reruns."""

import itertools
import math
import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hcbench import datasets
from hcbench.core.digest import source_digest
from hcbench.core.resources import project_file
from hcbench.datasets.catalogue import loader_module
from hcbench.datasets.loading import own_files
from hcbench.methods.table import METHODS
from hcbench.study import targets
from hcbench.study.config import read_yaml
from hcbench.study.metric_table import METRICS
from hcbench.study.paths import Paths
from hcbench.study.provenance import package_versions
from hcbench.study.records import fingerprint

_LONGEST_JOB_MINUTES = 24 * 60


@dataclass(frozen=True)
class Data:
    """One data set: an entry of ``datasets``, or one point of its grid."""

    name: str
    entry: str
    source: str
    params: dict[str, Any]
    seeds: list[int]


@dataclass(frozen=True)
class Variant:
    """A method with its parameters: an entry of ``variants``, or one point of its grid."""

    name: str
    method: str
    target: str
    params: dict[str, Any]
    order: bool
    threads: int
    takes_gaps: bool
    max_rows: int | None
    datasets: list[str] | None

    @cached_property
    def fingerprint(self) -> str:
        """Covers all that can change this variant's results or their measurement."""
        shared = ["hcbench.study.runner.worker", *(["hcbench.methods.ordering"] if self.order else [])]
        code = [targets.code_digest(self.target), source_digest(*shared), package_versions()]
        return fingerprint(self.target, self.params, self.order, self.threads, self.takes_gaps, code)


class Run(NamedTuple):
    data: Data
    variant: Variant
    seed: int

    @property
    def id(self) -> tuple[str, str, int]:
        return self.data.name, self.variant.name, self.seed


@dataclass(frozen=True)
class Batch:
    """The runs of one job. They share a process, since starting one costs more than most runs do."""

    runs: list[Run]

    @property
    def threads(self) -> int:
        return self.runs[0].variant.threads

    @cached_property
    def entries(self) -> list[str]:
        return list(dict.fromkeys(run.data.entry for run in self.runs))


class Study:
    """All that follows from a resolved config."""

    def __init__(self, config: dict[str, Any]) -> None:
        self.config = config
        self.paths = Paths(config["results"])
        self.limits = {key: config[key] for key in ("timeout_seconds", "memory_mb")}
        self.entries = {name: self._data(name, entry) for name, entry in config["datasets"].items()}
        self.groups = {name: self._variants(name, entry) for name, entry in config["variants"].items()}

    def _data(self, entry_name: str, entry: dict[str, Any]) -> list[Data]:
        source, seeds = entry.get("source", entry_name), entry.get("seeds", self.config["seeds"])
        return [Data(name, entry_name, source, params, seeds) for name, params in _expand(entry_name, entry)]

    def _variants(self, entry_name: str, entry: dict[str, Any]) -> list[Variant]:
        method = entry.get("import") or entry.get("method", entry_name)
        ours = METHODS.get(method)
        shared = {
            "method": method,
            "target": f"{ours.module}:{ours.name}" if ours else method,
            "order": entry.get("order", False),
            "threads": entry.get("threads", self.config["threads"]),
            "takes_gaps": entry.get("takes_gaps", bool(ours and ours.takes_gaps)),
            "max_rows": entry.get("max_rows"),
            "datasets": entry.get("datasets"),
        }
        return [Variant(name=name, params=params, **shared) for name, params in _expand(entry_name, entry)]

    @property
    def data(self) -> list[Data]:
        return [data for entry in self.entries.values() for data in entry]

    @property
    def variants(self) -> list[Variant]:
        return [variant for group in self.groups.values() for variant in group]

    @property
    def reference(self) -> str:
        return self.config["reference"] or self.variants[0].name

    @cached_property
    def sources(self) -> datasets.Sources:
        """The config's mirrors come before those of the environment."""
        given = datasets.Sources.from_environment()
        mirrors = [*map(Path, self.config["mirrors"]), *given.mirrors]
        return replace(given, mirrors=mirrors, offline=given.offline or self.config["offline"])

    def load(self, data: Data, seed: int) -> datasets.Dataset:
        """A data set, with the metric and the number of clusters that its entry may set."""
        entry = self.config["datasets"][data.entry]
        dataset = datasets.load(data.source, seed=seed, sources=self.sources, **data.params)
        return replace(dataset, **{key: entry[key] for key in ("metric", "n_clusters") if key in entry})

    @cached_property
    def batches(self) -> dict[str, Batch]:
        """Runs by method and thread count, so that an edit to one method touches no other's job."""
        grouped: dict[str, list[Run]] = {}
        every_data = self.data
        for variant in self.variants:
            name = re.sub(r"\W", "-", variant.method) + (f"+{variant.threads}" if variant.threads > 1 else "")
            runs = grouped.setdefault(name, [])
            runs += [Run(data, variant, seed) for data in every_data for seed in data.seeds]
        size = self.config["batch_size"]
        return {
            f"{name}.{start // size}": Batch(runs[start : start + size])
            for name, runs in grouped.items()
            for start in range(0, len(runs), size)
        }

    def batches_of(self, entry: str) -> list[str]:
        return [name for name, batch in self.batches.items() if entry in batch.entries]

    def batch_minutes(self, name: str) -> int:
        """A cluster's time limit: the worst case, capped. A job that is cut off keeps its finished runs."""
        worst = len(self.batches[name].runs) * self.limits["timeout_seconds"] / 60
        return min(_LONGEST_JOB_MINUTES, 10 + math.ceil(worst))

    def scores_of(self, entry: str) -> list[str]:
        return self.config["datasets"][entry].get("scores", list(METRICS))

    def own_files(self, entry: str) -> list[str]:
        return sorted(
            {str(path) for data in self.entries[entry] for path in own_files(data.source, **data.params)}
        )

    def data_fingerprint(self, entry: str) -> str:
        first = self.entries[entry][0]
        code = source_digest(loader_module(first.source), "hcbench.study.inputs")
        settings = {key: value for key, value in self.config["datasets"][entry].items() if key != "scores"}
        # Snakemake would miss a file that was replaced by an older one.
        files = [(stat.st_size, stat.st_mtime_ns) for stat in map(os.stat, self.own_files(entry))]
        return fingerprint(settings, files, first.seeds, code, self._catalogue, package_versions())

    def batch_fingerprint(self, name: str) -> str:
        runs = self.batches[name].runs
        facts = [
            (run.id, run.variant.fingerprint, run.variant.max_rows, run.variant.datasets) for run in runs
        ]
        return fingerprint(facts, self.limits)

    def score_fingerprint(self, entry: str) -> str:
        return fingerprint(self.scores_of(entry), source_digest("hcbench.study.scores"))

    def paper_fingerprint(self, key: str) -> str:
        sources = [loader_module(name) for name in datasets.names()]
        code = source_digest(f"hcbench.study.papers.{key}", "hcbench.study.papers.chapter", *sources)
        return fingerprint(code, self.config["paper_size"], self._catalogue, package_versions())

    def report_fingerprint(self) -> str:
        assets = [
            path.read_text("utf-8") for path in sorted((Path(__file__).parent / "report").glob("page.*"))
        ]
        return fingerprint(
            source_digest("hcbench.study.report.page"), assets, self.reference, self.config["papers"]
        )

    @cached_property
    def _catalogue(self) -> str:
        return fingerprint(read_yaml(project_file("config/datasets.yaml")))


def _expand(name: str, entry: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    """The name and parameters of each point of an entry's grid."""
    grid = entry.get("grid", {})
    if isinstance(grid, dict):
        grid = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
    return [(name + _suffix(point), entry.get("params", {}) | point) for point in grid]


def _suffix(point: dict[str, Any]) -> str:
    def short(value: Any) -> str:
        return "-".join(map(str, value)) if isinstance(value, list) else str(value)

    return "[" + ",".join(f"{key}={short(value)}" for key, value in point.items()) + "]" if point else ""
