"""The result tables, with the readable names and the views of them that all chapters share."""

from collections import Counter
from functools import cached_property

import numpy as np
import pandas as pd

from hcbench.methods.table import METHODS
from hcbench.study.planning.metric_table import RELATIVE
from hcbench.study.planning.plan import Study
from hcbench.study.report.blocks import Cell
from hcbench.study.stats import statistics
from hcbench.study.store.records import FAILED
from hcbench.study.store.tables import read_table

TASKS = {
    "own": "Your data",
    "samples": "Tumour and tissue samples",
    "cells": "Single cells",
    "genes": "Genes",
    "generated": "Generated data",
    "shapes": "Shapes (not expression data)",
}
#: The tasks that advice may rest on.
REAL = ("own", "samples", "cells", "genes")
#: The methods whose defaults were tuned on the development half.
TUNED = ("graph_linkage", "find_modules")
_OF_SETS = ["task", "study", "label_quality", "half", "rows", "columns", "labelled_rows", "notes"]


class Results:
    def __init__(self, study: Study, runs: pd.DataFrame, scores: pd.DataFrame) -> None:
        self.study, self.scores = study, scores
        self.runs = runs.assign(task=runs["task"].replace("", "own"))
        self.variants = {variant.name: variant for variant in study.variants}
        self.approximations = [variant.name for variant in study.variants if variant.approximates]
        self.tried = self.runs[self.runs["status"] != "skipped"]
        self.failures = self.runs[self.runs["status"].isin(FAILED)]
        self.titles = _distinct(
            {name: each.settings.get("title", name) for name, each in self.variants.items()}
        )
        #: A row for each data set that some method tried.
        self.sets = self.tried.drop_duplicates("dataset").set_index("dataset")[_OF_SETS]
        self.set_titles = _distinct({data.name: data.about["title"] for data in study.data})
        self.tasks = [task for task in TASKS if task in set(self.sets["task"])]

    @classmethod
    def read(cls, study: Study) -> "Results":
        return cls(study, read_table(study.paths.runs_table), read_table(study.paths.scores_table))

    def description(self, name: str) -> str:
        variant = self.variants[name]
        known = METHODS[variant.method].summary if variant.method in METHODS else variant.method
        return str(variant.settings.get("description", known))

    def method_cell(self, name: str) -> Cell:
        return Cell(self.titles[name], detail=self.description(name))

    def of_methods(self, *methods: str) -> list[str]:
        return [name for name, variant in self.variants.items() if variant.method in methods]

    @cached_property
    def matrices(self) -> dict[str, pd.DataFrame]:
        """Each score that occurs, as data sets by variants."""
        # The exact tree is that of the plain matrix, so it cannot judge a run on a prepared one.
        alike = self.tried[
            self.tried["variant"].isin(self.approximations) & (self.tried["preparation"] == "")
        ]
        found = {}
        for name, scores in self.scores.groupby("metric"):
            runs = alike if name in RELATIVE else self.tried
            scores = scores.merge(runs[statistics.RUN_KEY])
            higher = self.study.metrics[str(name)].higher_is_better
            found[name] = statistics.score_matrix(runs, scores, str(name), higher_is_better=higher)
        return {
            name: found[name][[variant for variant in self.variants if variant in found[name]]]
            for name in self.study.metrics
            if name in found and not found[name].empty
        }

    def matrix(self, metric: str, task: str) -> pd.DataFrame:
        whole = self.matrices.get(metric, pd.DataFrame())
        return whole[whole.index.isin(self.sets.index[self.sets["task"] == task])].dropna(axis=1, how="all")

    def means(self, matrix: pd.DataFrame) -> pd.Series:
        """Over studies, for the variants that have every data set."""
        return statistics.by_study(matrix.dropna(axis=1), self.sets["study"]).mean()

    @cached_property
    def counts(self) -> pd.DataFrame:
        """The column ``count``, as data sets by variants. A failed run is taken to be like the others."""
        runs = self.tried.assign(count=self.tried["count"].replace("", None))
        usual = runs.groupby("variant")["count"].transform("first").fillna("given")
        # Where rows have no classes, a count in the config is as customary as the data set's.
        fixed = [
            name for name, each in self.variants.items() if isinstance(each.params.get("n_clusters"), int)
        ]
        is_customary = runs["variant"].isin(fixed) & (runs["labelled_rows"] == 0)
        runs = runs.assign(count=runs["count"].fillna(usual).mask(is_customary, "given"))
        return runs.groupby(["dataset", "variant"])["count"].first().unstack()

    @cached_property
    def measures(self) -> pd.DataFrame:
        """Means over seeds, as data sets by (measure, variant). Times are logarithms."""
        names = ["added_mb", "noise_share", "n_clusters", "preparation_seconds"]
        finished = self.tried[names].where(self.tried["status"] == "ok").astype(float)
        means = finished.groupby([self.tried["dataset"], self.tried["variant"]]).mean().unstack()
        seconds = np.log(statistics.time_matrix(self.tried).clip(lower=1e-9))
        return pd.concat({**{name: means[name] for name in names}, "log_seconds": seconds}, axis=1)


def _distinct(titles: dict[str, str]) -> dict[str, str]:
    """A title that several share, as a grid's points do, is followed by what tells them apart."""
    uses = Counter(titles.values())
    points = {name: f"{title} ({name.partition('[')[2][:-1] or name})" for name, title in titles.items()}
    uses.update(points.values())
    return {
        name: title if uses[title] == 1 else points[name] if uses[points[name]] == 1 else f"{title} ({name})"
        for name, title in titles.items()
    }
