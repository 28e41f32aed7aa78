"""From a config to the runs that it asks for, and their batches."""

import itertools
import math
import re
import shutil
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from hcbench import datasets
from hcbench.core.digest import module_file
from hcbench.datasets import catalogue
from hcbench.datasets.loading import own_files
from hcbench.methods.table import METHODS, version_of
from hcbench.study.planning import targets
from hcbench.study.planning.code import code_digest, files_digest
from hcbench.study.planning.config import from_home
from hcbench.study.planning.metric_table import METRICS, RELATIVE, Metric
from hcbench.study.store.paths import Paths
from hcbench.study.store.records import fingerprint

_LONGEST_JOB_MINUTES = 24 * 60
_COMMAND = "hcbench.core.command:run_command"
_CALLER = "hcbench.study.runner.calls"
_ABOUT = ("task", "study", "label_quality", "title")


@dataclass(frozen=True)
class Data:
    """One data set: an entry of ``datasets``, or one point of its grid."""

    name: str
    entry: str
    #: A name in the catalogue, or the import path of a user's generator.
    source: str
    params: dict[str, Any]
    seeds: list[int]
    settings: dict[str, Any]

    @property
    def is_generator(self) -> bool:
        return "import" in self.settings

    @property
    def is_seeded(self) -> bool:
        if self.is_generator:
            return bool(targets.seed_arguments(self.source, 0))
        return datasets.is_seeded(self.source)

    @cached_property
    def about(self) -> dict[str, str]:
        """Its task, study, label quality and title. A set of no known study is one of its own."""
        known = {"task": "generated"} if self.is_generator else catalogue.describe(self.source, **self.params)
        about = {key: self.settings.get(key, known.get(key, "")) for key in _ABOUT}
        return about | {"study": about["study"] or self.entry, "title": about["title"] or self.name}

    @property
    def module(self) -> str:
        return targets.split(self.source)[0] if self.is_generator else catalogue.loader_module(self.source)

    @property
    def files(self) -> list[str]:
        """The user's files that it is read from."""
        own = [] if self.is_generator else own_files(self.source, **self.params)
        return [*map(str, own), *map(from_home, self.settings.get("depends", ()))]

    @cached_property
    def fingerprint(self) -> str:
        """Covers all that can change its matrix, or what is known of its rows."""
        chosen = [self.about, *map(self.settings.get, ("metric", "n_clusters"))]
        caller = "hcbench.study.planning.generators" if self.is_generator else "hcbench.datasets.loading"
        listed = None if self.is_generator else catalogue.digest(self.source)
        code = code_digest(self.module, caller)
        return fingerprint(self.source, self.params, chosen, code, listed, files_digest(self.files))


@dataclass(frozen=True)
class Step:
    """A function or estimator with its parameters: a preparation, a user's metric, or a variant."""

    name: str
    target: str
    params: dict[str, Any]
    settings: dict[str, Any]

    @property
    def module(self) -> str:
        return targets.split(self.target)[0]

    @property
    def takes_gaps(self) -> bool:
        return self.settings.get("takes_gaps", False)

    @property
    def files(self) -> list[str]:
        return [from_home(path) for path in self.settings.get("depends", ())]

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.target, self.params, code_digest(self.module), files_digest(self.files))


@dataclass(frozen=True)
class Variant(Step):
    """A method with its parameters: an entry of ``variants``, or one point of its grid."""

    method: str
    threads: int
    #: Optional Python modules, and R packages as ``R:name``.
    needs: tuple[str, ...] = ()
    command: list[str] = field(default_factory=list)

    @property
    def order(self) -> bool:
        return self.settings.get("order", False)

    @property
    def files(self) -> list[str]:
        """With a command's program and scripts, and those of a method in the table."""
        named = [shutil.which(program) or program for program in self.command[:1]] + self.command[1:]
        ours = METHODS[self.method].depends if self.method in METHODS else ()
        beside = [str(Path(module_file(self.module) or "").with_name(name)) for name in ours]
        return [*super().files, *beside, *(name for name in named if _is_file(name))]

    @cached_property
    def missing(self) -> str:
        """What it needs that is not installed, or ""."""
        if self.command and not shutil.which(self.command[0]):
            return self.command[0]
        absent = (need for need in (self.module.partition(".")[0], *self.needs) if version_of(need) is None)
        return next(absent, "").replace("R:", "the R package ")

    @property
    def approximates(self) -> bool:
        """Whether it stands in for exact average linkage, and so may be judged against it."""
        is_average = self.params.get("method", "average") == "average"
        return self.settings.get(
            "approximates", self.method in ("fast_linkage", "happieclust") and is_average
        )

    @property
    def varies(self) -> bool:
        """Whether the seed can matter. A user's method may draw from the global state."""
        if "deterministic" in self.settings:
            return not self.settings["deterministic"]
        return self.method not in METHODS or bool(targets.seed_arguments(self.target, 0))

    @cached_property
    def fingerprint(self) -> str:
        """Covers all that can change this variant's results or their measurement."""
        shared = code_digest(_CALLER, *(["hcbench.methods.ordering"] if self.order else []))
        # Only the names of the command's files count, so that their folder can be moved.
        command = [Path(word).name if _is_file(word) else word for word in self.command]
        how = [self.order, self.settings.get("n_clusters_as"), command, list(map(version_of, self.needs))]
        return fingerprint(super().fingerprint, shared, how)


class Run(NamedTuple):
    data: Data
    variant: Variant
    seed: int

    @property
    def id(self) -> tuple[str, str, int]:
        return self.data.name, self.variant.name, self.seed

    @property
    def preparation(self) -> str | None:
        return self.variant.settings.get("prepare", self.data.settings.get("prepare"))

    @property
    def resamples(self) -> int:
        """How many subsamples are clustered too. One seed is enough for that."""
        is_first = self.seed == self.data.seeds[0] or not (self.variant.varies or self.data.is_seeded)
        return self.data.settings.get("resamples", 0) if is_first else 0


class Study:
    """All that follows from a resolved config. ``cores`` caps the threads of a run."""

    def __init__(self, config: dict[str, Any], cores: int | None = None) -> None:
        self.config, self.cores = config, cores
        self.paths = Paths(config["results"])
        self.limits = {key: config[key] for key in ("timeout_seconds", "memory_mb")}
        self.entries = {name: self._data(name, entry) for name, entry in config["datasets"].items()}
        self.groups = {name: self._variants(name, entry) for name, entry in config["variants"].items()}
        self.data = [data for entry in self.entries.values() for data in entry]
        self.variants = [variant for group in self.groups.values() for variant in group]
        self.preparations, self.own_metrics = (
            {
                name: Step(name, entry["import"], entry.get("params", {}), entry)
                for name, entry in steps.items()
            }
            for steps in (config["preparations"], config["more_metrics"])
        )

    def _data(self, entry_name: str, entry: dict[str, Any]) -> list[Data]:
        source = entry.get("import") or entry.get("source", entry_name)
        paths = catalogue.entry(source).get("paths", ()) if source in datasets.names() else ()
        found = []
        for name, params in _expand(entry_name, entry):
            params |= {key: from_home(str(params[key])) for key in paths if params.get(key)}
            found.append(
                Data(name, entry_name, source, params, entry.get("seeds", self.config["seeds"]), entry)
            )
        return found

    def _variants(self, entry_name: str, entry: dict[str, Any]) -> list[Variant]:
        command = [from_home(word) for word in entry.get("command", ())]
        method = (
            f"command:{entry_name}" if command else entry.get("import") or entry.get("method", entry_name)
        )
        target = _COMMAND if command else method
        needs: tuple[str, ...] = ()
        if ours := METHODS.get(method):
            target, needs = f"{ours.module}:{ours.name}", ours.needs
            entry = {"takes_gaps": ours.takes_gaps, **entry}
        threads = entry.get("threads", self.config["threads"])
        return [
            Variant(name, target, params, entry, method, threads, needs, command)
            for name, params in _expand(entry_name, entry)
        ]

    @property
    def reference(self) -> str:
        return self.config["reference"] or self.variants[0].name

    @cached_property
    def metrics(self) -> dict[str, Metric]:
        """Ours, then the user's."""
        return METRICS | {
            name: Metric(
                entry.get("title", name), entry.get("description", ""), entry.get("higher_is_better", True)
            )
            for name, entry in self.config["more_metrics"].items()
        }

    @cached_property
    def sources(self) -> datasets.Sources:
        """The config's mirrors come before those of the environment."""
        given = datasets.Sources.from_environment()
        mirrors = [*map(Path, self.config["mirrors"]), *given.mirrors]
        return replace(given, mirrors=mirrors, offline=given.offline or self.config["offline"])

    def load(self, data: Data, seed: int) -> datasets.Dataset:
        """A data set, with what its entry sets."""
        if data.is_generator:
            from hcbench.study.planning.generators import generate  # needs NumPy

            dataset = generate(data.name, data.source, data.params, seed)
        else:
            dataset = datasets.load(data.source, seed=seed, sources=self.sources, **data.params)
        chosen = {key: data.settings[key] for key in ("metric", "n_clusters") if key in data.settings}
        return replace(dataset, **chosen, **data.about)  # type: ignore[arg-type]

    def threads_of(self, variant: Variant) -> int:
        return min(variant.threads, self.cores or variant.threads)

    @cached_property
    def batches(self) -> dict[str, list[Run]]:
        """The runs of each job. They share a process, since starting one costs more than most runs do.

        A batch has one method and thread count, so that an edit to one method touches no other's job.
        """
        grouped: dict[str, list[Run]] = {}
        for variant in self.variants:
            name = re.sub(r"\W", "-", variant.method) + (f"+{variant.threads}" if variant.threads > 1 else "")
            tasks = variant.settings.get("tasks")
            suited = [data for data in self.data if tasks is None or data.about["task"] in ("", *tasks)]
            runs = grouped.setdefault(name.lower(), [])
            runs += [Run(data, variant, seed) for data in suited for seed in data.seeds]
        size = self.config["batch_size"]
        return {
            f"{name}.{start // size}": runs[start : start + size]
            for name, runs in grouped.items()
            for start in range(0, len(runs), size)
        }

    def entries_of(self, batch: str) -> list[str]:
        return list(dict.fromkeys(run.data.entry for run in self.batches[batch]))

    def batches_of(self, entry: str) -> list[str]:
        return [name for name in self.batches if entry in self.entries_of(name)]

    def preparations_of(self, entry: str) -> list[Step]:
        used = {run.preparation for runs in self.batches.values() for run in runs if run.data.entry == entry}
        return [step for name, step in self.preparations.items() if name in used]

    def batch_minutes(self, name: str) -> int:
        """A cluster's time limit: the worst case, capped. A job that is cut off keeps its finished runs."""
        worst = sum(1 + run.resamples for run in self.batches[name]) * self.limits["timeout_seconds"] / 60
        return min(_LONGEST_JOB_MINUTES, 10 + math.ceil(worst))

    def scores_of(self, entry: str, variant: Variant) -> list[str]:
        """The user's metrics are added to an entry's list, unless it names some of them."""
        settings = self.config["datasets"][entry]
        listed = settings.get("scores", list(METRICS))
        if settings.get("relative_scores") == "approximations" and not variant.approximates:
            listed = [name for name in listed if name not in RELATIVE]
        return listed if self.own_metrics.keys() & set(listed) else [*listed, *self.own_metrics]


def _is_file(word: str) -> bool:
    try:
        return Path(word).is_file()
    except OSError:  # too long for a name, as a whole script may be
        return False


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
