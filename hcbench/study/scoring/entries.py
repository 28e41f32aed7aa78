"""Score one entry of ``datasets``, reusing the scores of clusterings and metrics that have not changed."""

from itertools import groupby
from operator import itemgetter
from typing import IO

from hcbench.core.digest import file_digest
from hcbench.datasets import Dataset
from hcbench.io.store import load_clustering
from hcbench.study.planning.code import code_digest, unforeseen_files
from hcbench.study.planning.plan import Data, Study
from hcbench.study.scoring.scorer import Scorer
from hcbench.study.store.matrices import checksum
from hcbench.study.store.records import fingerprint
from hcbench.study.store.stamps import Made, content_of, examine, rows_of, write_stamp


def score_entry(study: Study, entry: str, log: IO[str], afresh: bool) -> Made:
    """``content["rows"]`` are those of scores.parquet."""
    paths, variants = study.paths, {variant.name: variant for variant in study.variants}
    facts = content_of(paths.stamp("data", entry))["facts"]
    runs = rows_of(paths, "cluster", study.batches_of(entry))
    ours = code_digest(Scorer.__module__)
    metric_keys = {name: [ours, step.fingerprint] for name, step in study.own_metrics.items()}
    cache = (not afresh and examine(paths.score_cache(entry), "scores").made) or Made({})
    known, rows, code = cache.content, [], set(cache.code)
    used: dict[str, float | None] = {}

    for data in study.entries[entry]:
        finished = [run for run in runs if run["dataset"] == data.name and run["status"] == "ok"]
        scorer = None
        for seed, group in groupby(sorted(finished, key=itemgetter("seed")), itemgetter("seed")):
            scorer = None if data.is_seeded else scorer
            matrix = facts[data.name][str(seed)]["matrix"]
            context = [data.fingerprint, matrix, seed if data.is_seeded else None]
            for run in group:
                path = paths.clustering(data.name, run["variant"], seed)
                subject = fingerprint(context, file_digest(path))
                keys = {
                    name: fingerprint(subject, name, metric_keys.get(name, ours))
                    for name in study.scores_of(entry, variants[run["variant"]])
                }
                if due := [name for name, key in keys.items() if key not in known]:
                    scorer = scorer or Scorer(_reloaded(study, data, seed, matrix), study.own_metrics)
                    found = scorer(load_clustering(path), due)
                    known |= {keys[name]: found.get(name) for name in due}
                used |= {key: known[key] for key in keys.values()}
                head = [data.name, run["variant"], run["method"], seed]
                rows += [[*head, name, known[key]] for name, key in keys.items() if known[key] is not None]
        code.update(unforeseen_files(data.module, *(step.module for step in study.own_metrics.values())))
        if scorer:  # a job that is cut off keeps these
            write_stamp(paths.score_cache(entry), "scores", Made(known, code=code))
    write_stamp(paths.score_cache(entry), "scores", Made(used, code=code))
    return Made({"rows": rows}, code=code)


def _reloaded(study: Study, data: Data, seed: int, matrix: str) -> Dataset:
    dataset = study.load(data, seed)
    if data.is_generator and checksum(dataset.X) != matrix:
        raise ValueError(
            f"{data.source} gave other data when called again; let it draw from a `seed` argument"
        )
    return dataset
