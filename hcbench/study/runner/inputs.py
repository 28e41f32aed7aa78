"""Load an entry of ``datasets``, and store the matrices that its variants will see, prepared or not."""

import logging
import warnings
from pathlib import Path
from typing import IO

import numpy as np

from hcbench import datasets
from hcbench.core.digest import source_digest
from hcbench.study.planning import targets
from hcbench.study.planning.code import unforeseen_files
from hcbench.study.planning.plan import Data, Step, Study
from hcbench.study.runner import calls
from hcbench.study.runner.batches import attempt, still_stands
from hcbench.study.runner.supervisor import Supervisor
from hcbench.study.store.matrices import store_matrix
from hcbench.study.store.records import FAILED, Record, fingerprint
from hcbench.study.store.stamps import Made, examine, write_stamp

logger = logging.getLogger(__name__)


def store_entry(study: Study, entry: str, log: IO[str], afresh: bool) -> Made:
    """``content["facts"]`` is what a run needs to know, by data set and seed."""
    facts: dict[str, dict[str, Record]] = {}
    files: set[str] = set()
    code: set[str] = set()
    lacking, failed = [], False
    with Supervisor(**study.limits, log=log) as supervisor:
        for data in study.entries[entry]:
            try:
                stored = [_store(study, data, seed) for seed in data.seeds[: None if data.is_seeded else 1]]
            except datasets.Unavailable as error:
                logger.warning(
                    "%s is left out, and will be tried again on the next run: %s", data.name, error
                )
                facts[data.name] = {str(seed): {"unavailable": str(error)} for seed in data.seeds}
                lacking.append([data.source, data.params])
                continue
            facts[data.name], made = {}, {}
            for index, seed in enumerate(data.seeds):
                known: Record = stored[index if data.is_seeded else 0] | {"prepared": {}}
                files |= {study.paths.matrix(name) for name in (known["matrix"], known["imputed"]) if name}
                for step in study.preparations_of(entry):
                    task = _task(study, step, known, seed)
                    if (key := _key(step, task)) not in made:
                        made[key] = _prepared(study, key, task, supervisor, afresh)
                    known["prepared"][step.name] = made[key].content
                    files, code = files.union(made[key].files), code.union(made[key].code)
                    failed |= made[key].content["status"] in FAILED
                facts[data.name][str(seed)] = known
    code.update(unforeseen_files(study.entries[entry][0].module))
    return Made({"facts": facts, "lacking": lacking, "failed": failed}, sorted(files), code)


def _store(study: Study, data: Data, seed: int) -> Record:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        dataset = study.load(data, seed)
    notes = list(
        dict.fromkeys(str(each.message) for each in caught if issubclass(each.category, UserWarning))
    )
    for note in notes:
        logger.warning("%s: %s", data.name, note)
    filled = None
    if data.settings.get("impute") and dataset.has_gaps:
        from hcbench.datasets.prepare import impute

        filled = store_matrix(impute(dataset.X), study.paths)
    return {
        "matrix": store_matrix(dataset.X, study.paths),
        "imputed": filled,
        "rows": dataset.X.shape[0],
        "columns": dataset.X.shape[1],
        "has_gaps": dataset.has_gaps,
        "metric": dataset.metric,
        "n_clusters": dataset.n_clusters and int(dataset.n_clusters),
        "labelled_rows": 0 if dataset.labels is None else int((dataset.labels >= 0).sum()),
        "notes": notes,
        "files": dataset.checksums,
        "citation": dataset.citation,
    }


def _task(study: Study, step: Step, facts: Record, seed: int) -> Record:
    matrix = (not step.takes_gaps and facts["imputed"]) or facts["matrix"]
    return {
        "target": step.target,
        "params": step.params,
        "seed": seed if targets.seed_arguments(step.target, seed) else 0,
        "matrix": study.paths.matrix(matrix),
        "imputed": matrix != facts["matrix"],
        "refused": facts["has_gaps"] and not step.takes_gaps and not facts["imputed"],
    }


def _key(step: Step, task: Record) -> str:
    given = task | {"matrix": Path(task["matrix"]).name}
    return fingerprint(step.fingerprint, given, source_digest(calls.__name__))


def _prepared(study: Study, key: str, task: Record, supervisor: Supervisor, afresh: bool) -> Made:
    if task["refused"]:
        return Made({"status": "skipped", "message": "it cannot take missing values"})
    path = study.paths.prepared(key)
    if not afresh and (made := examine(path, key).made) and still_stands(study, made.content):
        return made
    X, record, code = attempt(study, supervisor, calls.prepare, task)
    if X is not None:
        record |= {"matrix": store_matrix(X, study.paths), "has_gaps": bool(np.isnan(X).any())}
    files = [study.paths.matrix(record["matrix"])] if X is not None else []
    write_stamp(path, key, made := Made(record | {"imputed": task["imputed"]}, files, code))
    return made
