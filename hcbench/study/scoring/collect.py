"""Gather the jobs' rows into the result tables."""

from pathlib import Path
from typing import IO

import pandas as pd

from hcbench.study.planning.plan import Study
from hcbench.study.store.provenance import provenance
from hcbench.study.store.stamps import Made, rows_of
from hcbench.study.store.tables import read_table, write_table

_SCORE_TYPES = {
    "dataset": str,
    "variant": str,
    "method": str,
    "seed": "int64",
    "metric": str,
    "value": "float64",
}


def collect_tables(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    """Write runs.parquet and scores.parquet, with rows in the order of the config."""
    paths = study.paths
    runs = pd.DataFrame(rows_of(paths, "cluster", study.batches))
    halves = {source: half for half, sources in study.config["halves"].items() for source in sources}
    runs["half"] = [halves.get(source, "") for source in runs["study"]]
    rows = rows_of(paths, "score", study.entries)
    scores = pd.DataFrame(rows, columns=list(_SCORE_TYPES)).astype(_SCORE_TYPES)
    order = {
        "dataset": [data.name for data in study.data],
        "variant": [variant.name for variant in study.variants],
        "metric": list(study.metrics),
    }

    def rank(column: pd.Series) -> pd.Series:
        names = order.get(str(column.name))
        return column.map({name: place for place, name in enumerate(names)}) if names else column

    keys = ["dataset", "variant", "seed"]
    lower = [name for name, metric in study.metrics.items() if not metric.higher_is_better]
    write_table(runs.sort_values(keys, key=rank), paths.runs_table)
    write_table(
        scores.sort_values([*keys, "metric"], key=rank),
        paths.scores_table,
        provenance() | {"lower_is_better": lower},
    )
    if not study.config["papers"]:  # then it is an earlier study's; each paper's folder keeps its part
        Path(paths.claims_table).unlink(missing_ok=True)
    return Made({}, [paths.runs_table, paths.scores_table])


def collect_claims(study: Study, name: str, log: IO[str], afresh: bool) -> Made:
    if not study.config["papers"]:
        raise ValueError("the config names no papers; add --configfile config/paper.yaml")
    claims = [read_table(Path(study.paths.paper(key), "claims.parquet")) for key in study.config["papers"]]
    write_table(pd.concat(claims, ignore_index=True), study.paths.claims_table, provenance())
    return Made({}, [study.paths.claims_table])
