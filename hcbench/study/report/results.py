"""The two result tables together, and the views of them that figures and the report share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from hcbench.study.planning.metric_table import METRICS, Metric
from hcbench.study.planning.plan import Study
from hcbench.study.store.records import FAILED
from hcbench.study.store.tables import read_table

# The score that speaks for a data set is the first of these that it has.
_LEADING = ("neighbour_recovery", "adjusted_rand", "go25", *METRICS)


@dataclass(frozen=True)
class Results:
    runs: pd.DataFrame
    scores: pd.DataFrame
    #: Our metrics and the user's.
    table: dict[str, Metric]

    @classmethod
    def read(cls, study: Study) -> "Results":
        return cls(read_table(study.paths.runs_table), read_table(study.paths.scores_table), study.metrics)

    @cached_property
    def failures(self) -> pd.DataFrame:
        return self.runs[self.runs["status"].isin(FAILED)]

    @cached_property
    def metrics(self) -> list[str]:
        return [name for name in self.table if name in set(self.scores["metric"].unique())]

    def grid(self, metric: str) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Means over seeds, variants by data sets, and where a run failed."""
        scores = self.scores[self.scores["metric"] == metric]
        means = scores.groupby(["variant", "dataset"])["value"].mean().unstack()
        failures = self.failures[self.failures["dataset"].isin(means.columns)]
        shown = {*means.index, *failures["variant"]}
        means = means.reindex(
            index=[name for name in self.runs["variant"].unique() if name in shown],
            columns=[name for name in self.runs["dataset"].unique() if name in means.columns],
        )
        failed = pd.crosstab(failures["variant"], failures["dataset"]).reindex_like(means).fillna(0) > 0
        return means, failed

    def standings(self, runs: pd.DataFrame, metric: str | None = None) -> pd.DataFrame:
        """Quality and seconds, best first, of the variants that finished all of these runs.

        ``attrs`` names the ``metric``, by default the leading one of their data sets.
        """
        scores = self.scores[self.scores["dataset"].isin(runs["dataset"].unique())].dropna()
        metric = metric or next((name for name in _LEADING if name in set(scores["metric"].unique())), "jdr")
        scored = runs.merge(scores[scores["metric"] == metric], "left", ["dataset", "variant", "seed"])
        scored = scored[scored.groupby("dataset")["value"].transform("count") > 0]
        groups = scored.assign(log=np.log(scored["seconds"])).groupby("variant", sort=False)
        table = pd.DataFrame({"quality": groups["value"].mean(), "seconds": np.exp(groups["log"].mean())})
        table = table[groups["value"].count() == groups.size()]
        table = table.sort_values("quality", ascending=not METRICS[metric].higher_is_better, kind="stable")
        table.attrs["metric"] = metric
        return table

    @cached_property
    def all_standings(self) -> dict[str, pd.DataFrame]:
        tables = {
            str(family): self.standings(runs) for family, runs in self.runs.groupby("family", sort=False)
        }
        return {family: table for family, table in tables.items() if len(table)}
