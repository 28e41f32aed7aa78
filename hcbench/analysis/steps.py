"""Build and order a tree, for the rows or the columns."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hcbench.analysis import fitting, trees
from hcbench.analysis.fitting import Plan
from hcbench.analysis.settings import Settings
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows, prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.datasets.prepare import impute

Progress = Callable[[str], AbstractContextManager[object]]


@dataclass
class Run:
    """The steps that rows and columns share, with their progress and notes."""

    settings: Settings
    step: Progress
    notes: list[str] = field(default_factory=list)
    reduced: list[str] = field(default_factory=list)  # the axes that are compared by principal components

    def distances(self, values: Floats, plan: Plan, weights: Floats | None, what: str = "rows") -> Rows:
        """The rows as they are compared: weighted, and reduced to their principal components if asked."""
        metric, count = plan.metric, self.settings.components
        if weights is not None and (weights != 1).any():
            if metric in ("spearman", "kendall", "precomputed") or count is not None:
                cause = f"the metric {metric!r}" if count is None else "principal components"
                self.notes.append(f"The file's weights were ignored: {cause} cannot apply them.")
            else:
                self.notes.append("The file's weights were applied.")
                return prepare(values, metric, undefined="unrelated", weights=weights)
        if count is not None and count < min(values.shape):
            with self.step(f"Finding {count} principal components of the {what}"):
                values = self._components(values, plan, count)
            self.reduced.append(what)
        return prepare(values, metric, undefined="unrelated")

    def _components(self, values: Floats, plan: Plan, count: int) -> Floats:
        from hcbench.datasets.components import principal_components

        if gaps := np.isnan(values).sum():
            self.notes.append(
                f"For the principal components, {gaps:,} missing values were filled with a mean."
            )
            values = impute(values)
        unit = prepare(values, plan.metric, undefined="unrelated").unit
        scores = principal_components(values if unit is None else unit, count)
        # Components have no common level. Beside their negatives, a correlation is their cosine.
        return np.hstack([scores, -scores]) if "correlation" in plan.metric else scores

    def fit(self, plan: Plan, rows: Rows, what: str = "rows") -> Clustering:
        with self.step(f"Clustering {rows.n:,} {what} with {plan.method}"):
            return plan.fit(rows.X, weights_of(rows))

    def order(self, tree: Tree, rows: Rows, record: dict[str, Any], *, is_guide: bool = False) -> Tree:
        asked = self.settings.order
        wanted = "quick" if is_guide and asked in fitting.OPTIMAL_ROWS else asked
        kind, text = fitting.choose_order(tree, rows, wanted)
        with self.step(text):
            tree, record["order"] = fitting.put_in_order(tree, rows, kind, insist=asked == "optimal")
        return tree

    def default_tree(
        self, rows: Rows, record: dict[str, Any], what: str = "rows", *, is_guide: bool = False
    ) -> Tree:
        """Average linkage. One that only guides an order is not drawn, so a quick order will do."""
        plan, _ = fitting.average_linkage(rows, self.settings.seed)
        tree = self.fit(plan, rows, what).tree
        assert tree is not None
        record.setdefault("method", str(plan))
        return self.order(tree, rows, record, is_guide=is_guide)

    def given_tree(self, tree: Tree, kept: Ints, rows: Rows, record: dict[str, Any]) -> Tree:
        from hcbench.metrics.order import order_cost  # slow to import, and seldom needed

        given = trees.prune(tree, kept)
        record["method"] = "the given tree"
        ordered = self.order(given, rows, record)
        distance: dict[str, Any] = {
            "metric": rows.metric,
            "undefined": "unrelated",
            "weights": weights_of(rows),
        }
        record["scores"] = {
            "cophenetic correlation": trees.cophenetic_correlation(given, rows),
            "order cost as given": order_cost(given.leaves(), rows.X, **distance),
            "order cost as drawn": order_cost(ordered.leaves(), rows.X, **distance),
        }
        return ordered


def weights_of(rows: Rows) -> Floats | None:
    return rows.weights if (rows.weights != 1).any() else None
