"""A user's own study under the gate: which variants a revision holds, and what is timed."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from hcbench.core.digest import is_installed, module_file
from hcbench.core.parallel import n_threads
from hcbench.core.resources import project_file
from hcbench.methods.table import METHODS
from hcbench.study.planning.code import users_files
from hcbench.study.planning.config import resolve_config
from hcbench.study.planning.plan import Run, Study, Variant
from hcbench.study.planning.reading import read_yaml
from hcbench.study.regression.comparing import Tables
from hcbench.study.regression.probes import Code, Probe
from hcbench.study.regression.revisions import repository
from hcbench.study.runner.batches import input_of, task_of
from hcbench.study.store.paths import Paths
from hcbench.study.store.stamps import content_of

_DEFINING = ("datasets", "variants", "seeds", "preparations", "more_metrics")
#: A variant is timed on its longest run within this, or else on its shortest.
_PROBE_SECONDS = 0.5


def own_study(config: dict[str, Any]) -> Study | None:
    """The study of a resolved config, unless it is our default, smoke or gate study."""
    for name in ("config", "smoke", "gate"):
        ours = resolve_config(read_yaml(project_file(f"config/{name}.yaml")))
        if all(config[key] == ours[key] for key in _DEFINING):
            return None
    return Study(config, n_threads())


def code_files(variant: Variant) -> list[Path]:
    """A user's module with what it imports, or a command's scripts."""
    return users_files(variant.module) + [Path(word).absolute() for word in _scripts(variant)]


def _scripts(variant: Variant) -> list[str]:
    return [word for word in variant.command[1:] if word in variant.files]


def other_files(study: Study) -> list[Path]:
    """What the study reads besides code, which need not be committed."""
    named = [Path(file) for data in study.data for file in data.files]
    named += [Path(file) for variant in study.variants for file in variant.files]
    code = {file for variant in study.variants for file in code_files(variant)}
    return [*(file for file in named if file.absolute() not in code), *study.sources.mirrors]


def absent_from(code: Code, study: Study) -> dict[str, str]:
    """The variants that would run the present code in this revision too, each with the reason."""
    root, absent = repository(), {}
    for variant in study.variants if code.root else ():
        entry = module_file(variant.module) if users_files(variant.module) else None
        for file in code_files(variant):
            if not file.resolve().is_relative_to(root):
                absent[variant.name] = f"{file} is outside the repository"
        for file in [*map(Path, _scripts(variant)), *([entry] if entry and not is_installed(entry) else [])]:
            if variant.name in absent:
                break
            if not Path(code.root, name := file.resolve().relative_to(root)).exists():
                absent[variant.name] = f"the revision does not hold {name}"
            elif variant.command and file.is_absolute():
                absent[variant.name] = f"its command names {name} by an absolute path"
    return absent


def config_for(code: Code, study: Study) -> dict[str, Any]:
    """Today's config, less the variants that a revision cannot run."""
    absent = absent_from(code, study)
    held = {
        name: entry
        for name, entry in study.config["variants"].items()
        if study.groups[name][0].name not in absent
    }
    if not held:
        raise ValueError(f"no variant can be compared: {next(iter(absent.values()))}")
    return study.config | {"variants": held, "reference": None}


def probes_of(study: Study, base_runs: pd.DataFrame, new: Tables) -> list[tuple[Probe, Probe]]:
    """One run of each variant, as the baseline had it and as it is now."""
    paths, runs = Paths(str(new.folder.resolve() / "study")), new["runs"].query("status == 'ok'")
    before = base_runs.query("status == 'ok'").drop_duplicates("variant").set_index("variant")
    pairs = []
    for variant in (each for each in study.variants if each.name in before.index):
        own = runs[runs["variant"] == variant.name].sort_values("seconds")
        if len(own):
            row = own.iloc[max(int((own["seconds"] <= _PROBE_SECONDS).sum()) - 1, 0)]
            data = next(each for each in study.data if each.name == row["dataset"])
            run = Run(data, variant, int(row["seed"]))
            facts = content_of(paths.stamp("data", data.entry))["facts"][data.name][str(run.seed)]
            given = input_of(study, run, facts)
            task = task_of(run, given._replace(matrix=paths.matrix(given.matrix)))
            now = Probe(variant.name, study.threads_of(variant), task)
            pairs.append((_as_it_was(now, variant, dict(before.loc[variant.name])), now))
    return pairs


def _as_it_was(probe: Probe, variant: Variant, row: dict[Any, Any]) -> Probe:
    task = (probe.task or {}) | {"params": json.loads(row["params"]), "order": bool(row["ordered"])}
    if (method := row["method"]) != variant.method:
        task |= {
            "target": f"{METHODS[method].module}:{method}" if method in METHODS else method,
            "command": [],
        }
    return Probe(probe.name, int(row["threads"]), task)
