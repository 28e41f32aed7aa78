"""Score one entry of ``datasets``, reusing the scores of clusterings and metrics that have not changed."""

from itertools import groupby
from operator import itemgetter

from hcbench import datasets
from hcbench.io.store import load_clustering
from hcbench.study.plan import Study
from hcbench.study.records import Record, fingerprint, read_if_whole, read_json, write_json
from hcbench.study.scores import Scorer


def score_entry(study: Study, entry: str) -> None:
    paths = study.paths
    runs = [row for batch in study.batches_of(entry) for row in read_json(paths.batch(batch))]
    # Users' label and gene set files are among the inputs, by checksum.
    context = fingerprint(
        study.score_fingerprint(entry), study.data_fingerprint(entry), read_json(paths.data(entry))
    )
    earlier, scores = read_if_whole(paths.score_cache(entry)) or {}, {}
    by_dataset: dict[str, list[Record]] = {}
    for run in runs:
        if run["status"] == "ok":
            by_dataset.setdefault(run["dataset"], []).append(run)
    rows = []
    for data in study.entries[entry]:
        scorer = None
        for seed, group in groupby(
            sorted(by_dataset.get(data.name, []), key=itemgetter("seed")), itemgetter("seed")
        ):
            if datasets.is_seeded(data.source):
                scorer = None
            for run in group:
                key = fingerprint(context, data.name, run["variant"], run["key"], run["finished"])
                if key not in earlier:
                    scorer = scorer or Scorer(study.load(data, seed), study.scores_of(entry))
                    earlier[key] = scorer(load_clustering(paths.clustering(data.name, run["variant"], seed)))
                scores[key] = earlier[key]
                rows += [
                    [data.name, run["variant"], run["method"], seed, *item] for item in scores[key].items()
                ]
    write_json(paths.score_cache(entry), scores)
    write_json(paths.scores(entry), rows)
