"""One ranking of methods on a task, and the sentences that say what it shows and what it rests on."""

from collections.abc import Iterator
from functools import cache, cached_property

import numpy as np
import pandas as pd

from hcbench.study.planning.metric_table import METRICS, RELATIVE
from hcbench.study.report.blocks import counted, listed, score_text
from hcbench.study.report.results import Results
from hcbench.study.stats import statistics

#: The scores that hold a method against outside knowledge. A task's main score is the first that it has.
ABSOLUTE = ("module_score", "adjusted_rand", "enriched_terms", "dendrogram_purity", "neighbour_recovery")
_OF_TREES = ("dendrogram_purity", "purity_coarse", "purity_fine", "neighbour_recovery", "order_cost")
_SIGNED = ("adjusted_rand", "enriched_terms", "stability")
_TIE = 5e-4
_MUCH_LEFT_OUT = 0.05


@cache
def metrics_of(results: Results, task: str) -> list[str]:
    """The scores that rank methods on a task, the main one first."""
    names = dict.fromkeys([*ABSOLUTE, *results.study.own_metrics, *results.matrices])
    ranking = [name for name in names if name not in (*RELATIVE, "coverage")]
    return [name for name in ranking if not results.matrix(name, task).empty]


@cache
def boards(results: Results, task: str, metric: str) -> list["Board"]:
    """Methods that were told the number of clusters are never ranked with those that chose it."""
    matrix = results.matrix(metric, task)
    is_own = results.counts.reindex_like(matrix) == "own"
    parts = {"tree": matrix} if metric in _OF_TREES else {"given": matrix[~is_own], "own": matrix[is_own]}
    return [
        Board(results, task, metric, kind, part)
        for kind, part in parts.items()
        if part.notna().any(axis=None)
    ]


class Board:
    """``kind`` is "given" or "own", by who set the number of clusters, or "tree" for a score of trees."""

    def __init__(self, results: Results, task: str, metric: str, kind: str, matrix: pd.DataFrame) -> None:
        self.results, self.task, self.name, self.kind = results, task, metric, kind
        self.metric, self.all_sets = results.study.metrics[metric], len(matrix)
        matrix = matrix.dropna(how="all").dropna(axis=1, how="all")
        if not matrix.notna().all().any():
            matrix = matrix.loc[statistics.complete_block(matrix).index].dropna(axis=1, how="all")
        self.matrix, self.sets = matrix, results.sets.loc[matrix.index]
        self.studies = self.sets["study"].nunique()
        table = statistics.standings(
            matrix, self.sets["study"], higher_is_better=self.metric.higher_is_better
        )
        if metric in METRICS and self.metric.higher_is_better:
            table[["low", "high"]] = table[["low", "high"]].clip(-1 if metric in _SIGNED else 0, 1)
        self.table = table.assign(seconds=np.exp(self.typical("log_seconds")))
        self.ranked = self.table[self.table["ranked"]]
        self.leader = str(table.index[0])

    def measure(self, name: str) -> pd.DataFrame:
        """A measure of the runs, for the ranked variants."""
        return self.results.measures[name].reindex_like(self.matrix.dropna(axis=1))

    def typical(self, name: str) -> pd.Series:
        return statistics.by_study(self.measure(name), self.sets["study"]).mean()

    def beside(self, metric: str) -> pd.DataFrame:
        """Another score on this task. Coverage must be of the very data sets that it qualifies."""
        matrix = self.results.matrix(metric, self.task)
        return matrix[matrix.index.isin(self.sets.index)] if metric == "coverage" else matrix

    @property
    def title(self) -> str:
        given = (
            "At a fixed, customary number of clusters"
            if self.is_customary
            else "Told the true number of clusters"
        )
        return {"given": given, "own": "At their own number of clusters", "tree": "Trees"}[self.kind]

    @property
    def is_customary(self) -> bool:
        return not self.sets["labelled_rows"].all()

    @cached_property
    def level(self) -> list[str]:
        """Those whose score equals the leader's, as printed."""
        return [str(name) for name in self.ranked.index[self.ranked["gap"].abs() < _TIE]]

    @cached_property
    def close(self) -> list[str]:
        """The ranked variants that are not clearly behind the leader."""
        return [str(name) for name in self.ranked.index[1:] if self.ranked.at[name, "verdict"] != "worse"]

    @property
    def clarity(self) -> str:
        """Whether the lead is clear, in a few words."""
        if len(self.ranked) == 1:
            return "no rival"
        if self.studies < statistics.FEWEST_FOR_TEST:
            return "too few studies"
        return f"no, {len(self.close)} close" if self.close else "yes"

    @property
    def basis(self) -> str:
        sets = counted(len(self.sets), "data set")
        return sets if len(self.sets) == 1 else f"{sets} from {counted(self.studies, 'study', 'studies')}"

    def names(self, variants: list[str]) -> str:
        return listed(self.results.titles[name] for name in variants)

    def sentence(self) -> str:
        """Who leads, and whether that is clear."""
        return " ".join([*self._lead(), *self._reservations()])

    def _lead(self) -> Iterator[str]:
        leader, score = self.names([self.leader]), score_text(self.ranked["mean"].iloc[0])
        if len(self.ranked) == 1:
            yield f"{leader} scores {score}, and has no rival here that ran on every data set."
            return
        if self.level:
            yield f"{self.names([self.leader, *self.level])} share the lead with {score}."
        else:
            second, its = self.names([self.ranked.index[1]]), score_text(self.ranked["mean"].iloc[1])
            yield f"{leader} leads with {score}, ahead of {second} with {its}."
        if self.studies < statistics.FEWEST_FOR_TEST:
            few = "One study is" if self.studies == 1 else f"{self.studies} studies are"
            yield f"{few} too few to call a lead clear."
        elif self.close:
            yield f"No lead is clear: {counted(len(self.close), 'other method')} may be as good as {leader}."
        else:
            yield "The lead is clear."

    def _reservations(self) -> Iterator[str]:
        if len(self.sets) < self.all_sets:
            yield f"This covers only {len(self.sets)} of the task's {self.all_sets} data sets."
        if self.kind != "tree" and (noise := self.typical("noise_share")[self.leader]) >= _MUCH_LEFT_OUT:
            yield f"{self.names([self.leader])} leaves {noise:.0%} of the rows out of its clusters."
        gain = self.table["gap"] * (1 if self.metric.higher_is_better else -1)
        if ahead := list(self.table.index[gain >= _TIE]):
            yield f"Not ranked, but ahead on the data sets that it ran on: {self.names(ahead)}."
        gold = self.by_labels().get("gold")
        if gold is not None and abs(gold[best := self.best_of(gold)] - gold[self.leader]) >= _TIE:
            yield f"On gold labels alone, {self.names([best])} leads with {score_text(gold[best])}."

    def best_of(self, means: pd.Series) -> str:
        return str(means.idxmax() if self.metric.higher_is_better else means.idxmin())

    def by_labels(self) -> dict[str, pd.Series]:
        """The means on gold and on silver labels, where there are both."""
        quality, ranked = self.sets["label_quality"], self.matrix[self.ranked.index]
        if not {"gold", "silver"} <= set(quality):
            return {}
        return {kind: self.results.means(ranked[quality == kind]) for kind in ("gold", "silver")}

    def evidence(self) -> str:
        """What the figures rest on."""
        titles = [self.results.set_titles[name] for name in self.sets.index]
        text = f"This rests on {self.basis}" + (f": {listed(titles)}." if len(titles) <= 3 else ".")
        if self.studies == 1:
            text += " With one study there is no interval, and other data may rank the methods differently."
        silver = int((self.sets["label_quality"] == "silver").sum())
        if silver:
            which = "The labels" if silver == len(titles) else f"The labels of {counted(silver, 'set')}"
            text += f" {which} are silver: they came from a clustering, and favour methods like it."
        elif (self.sets["label_quality"] == "gold").all():
            text += " The labels are gold: they did not come from clustering these data."
        return text
