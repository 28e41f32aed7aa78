"""Gather the jobs' records into the result tables."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hcbench.study.metric_table import METRICS
from hcbench.study.paths import Paths
from hcbench.study.provenance import provenance
from hcbench.study.records import read_json
from hcbench.study.tables import read_table, write_table

_PRIVATE = ["key", "limits", "bytes"]
_SCORE_TYPES = {
    "dataset": str,
    "variant": str,
    "method": str,
    "seed": "int64",
    "metric": str,
    "value": "float64",
}


def collect_tables(
    paths: Paths, batches: Iterable[str], entries: Iterable[str], order: dict[str, list[str]]
) -> None:
    """Write runs.parquet and scores.parquet, with rows in the ``order`` of the config."""
    runs = pd.DataFrame([row for batch in batches for row in read_json(paths.batch(batch))])
    rows = [row for entry in entries for row in read_json(paths.scores(entry))]
    scores = pd.DataFrame(rows, columns=list(_SCORE_TYPES)).astype(_SCORE_TYPES)
    ranks = {column: {name: rank for rank, name in enumerate(names)} for column, names in order.items()}
    ranks["metric"] = {name: rank for rank, name in enumerate(METRICS)}

    def rank(column: pd.Series) -> pd.Series:
        return column.map(ranks[column.name]) if column.name in ranks else column

    keys = ["dataset", "variant", "seed"]
    write_table(runs.drop(columns=_PRIVATE, errors="ignore").sort_values(keys, key=rank), paths.runs_table)
    write_table(scores.sort_values([*keys, "metric"], key=rank), paths.scores_table, provenance())


def collect_claims(paths: Paths, papers: list[str]) -> None:
    if not papers:
        raise ValueError("the config names no papers; add --configfile config/paper.yaml")
    claims = [read_table(Path(paths.paper(key), "claims.parquet")) for key in papers]
    write_table(pd.concat(claims, ignore_index=True), paths.claims_table, provenance())
