"""Prepare, cluster, order and cut a matrix. Nothing here touches a file."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from hcbench.analysis import cutting, fitting, trees
from hcbench.analysis.fitting import Plan
from hcbench.analysis.preparation import Selection, for_display, prepare_matrix
from hcbench.analysis.result import Analysis, Axis
from hcbench.analysis.screening import rows_to_set_aside
from hcbench.analysis.settings import Preparation, Settings
from hcbench.analysis.support import best_jaccard, representatives
from hcbench.core.checks import check_int
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows, prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.datasets.prepare import counts_warning
from hcbench.metrics.order import order_cost

Progress = Callable[[str], AbstractContextManager[object]]


@dataclass(frozen=True)
class Given:
    """What comes with the rows, or the columns, of a matrix: a tree to use, and their weights."""

    tree: Tree | None = None
    weights: Floats | None = None


@dataclass
class _Run:
    settings: Settings
    step: Progress
    notes: list[str] = field(default_factory=list)

    def fit(self, plan: Plan, rows: Rows, what: str = "rows") -> Clustering:
        with self.step(f"Clustering {rows.n:,} {what} with {plan.method}"):
            return plan.fit(rows.X, _weights(rows))

    def order(self, tree: Tree, rows: Rows, record: dict[str, Any], *, approximate: bool = False) -> Tree:
        asked = self.settings.order
        kind, text = fitting.choose_order(tree, "quick" if approximate and asked == "auto" else asked)
        with self.step(text):
            tree, record["order"] = fitting.put_in_order(tree, rows, kind, insist=asked == "optimal")
        return tree

    def default_tree(self, rows: Rows, record: dict[str, Any], what: str = "rows") -> Tree:
        plan, reason = fitting.average_linkage(rows, self.settings.seed)
        tree = self.fit(plan, rows, what).tree
        assert tree is not None
        record.setdefault("method", str(plan))
        return self.order(tree, rows, record, approximate=reason is not None)

    def given_tree(self, tree: Tree, kept: Ints, rows: Rows, record: dict[str, Any]) -> Tree:
        given = trees.prune(tree, kept)
        record["method"] = "the given tree"
        ordered = self.order(given, rows, record)
        distance: dict[str, Any] = {
            "metric": rows.metric,
            "undefined": "unrelated",
            "weights": _weights(rows),
        }
        record["scores"] = {
            "cophenetic correlation": trees.cophenetic_correlation(given, rows),
            "order cost as given": order_cost(given.leaves(), rows.X, **distance),
            "order cost as drawn": order_cost(ordered.leaves(), rows.X, **distance),
        }
        return ordered


def analyse(
    X: pd.DataFrame,
    settings: Settings,
    *,
    rows: Given | None = None,
    columns: Given | None = None,
    step: Progress = nullcontext,
) -> Analysis:
    """Cluster both axes of `X`. Rows that cannot be clustered are set aside, with the reason."""
    rows, columns = rows or Given(), columns or Given()
    plan = fitting.make_plan(settings)
    check_settings(settings, plan, rows.tree is not None)
    if len(X) < 2 or not X.shape[1]:
        raise ValueError(f"clustering needs two rows and a column, but the matrix is {len(X)} x {X.shape[1]}")
    with step("Preparing the matrix"):
        kept, prepared = _select(X, settings, plan, columns.weights)
        values = np.array(kept.X, dtype=np.float64, order="C")
        run = _Run(settings, step, kept.notes)
        by_row = _distances(values, plan.metric, columns.weights, kept.columns, run)
    if plan.metric != "precomputed" and (warning := counts_warning(values)):
        run.notes.append(warning[0].upper() + warning[1:] + ".")

    row_axis, plan, info = _cluster_rows(run, plan, by_row, kept.rows, rows.tree)
    labels = row_axis.labels
    assert labels is not None
    if plan.metric == "precomputed":
        column_axis = replace(row_axis, labels=None, record={"method": "as the rows"})
    else:
        column_axis = _cluster_columns(run, plan, values, kept, columns.tree, rows.weights)
    shown, value_name = for_display(values, settings.show, plan.metric)
    excluded = sorted(kept.excluded)
    return Analysis(
        values=kept.X,
        shown=pd.DataFrame(shown, kept.X.index, kept.X.columns, copy=False),
        value_name=value_name,
        limit=settings.limit,
        rows=row_axis,
        columns=column_axis,
        labels=labels,
        info=info,
        representatives=representatives(by_row, labels),
        support=_bootstrap(run, plan, by_row, labels) if settings.bootstrap else None,
        excluded=pd.DataFrame({"id": X.index[excluded], "reason": [kept.excluded[i] for i in excluded]}),
        prepared=prepared,
        notes=list(dict.fromkeys(run.notes)),
    )


def check_settings(settings: Settings, plan: Plan, has_tree: bool) -> None:
    """Refuse what is wrong whatever the data."""
    check_int("the minimum cluster size", settings.min_size, 1)
    check_int("the number of bootstrap samples", settings.bootstrap, 0)
    check_int("the seed", settings.seed, 0, 2**32 - 1)
    if settings.limit is not None and not 0 < settings.limit < np.inf:
        raise ValueError(f"the colour limit must be a positive number, not {settings.limit}")
    if settings.n_clusters is not None and settings.height is not None:
        raise ValueError("give a number of clusters or a height, not both")
    if has_tree and (settings.method or settings.options or settings.bootstrap):
        raise ValueError("a given tree takes the place of a method, its options and the bootstrap")
    if settings.column_clusters is not None and not settings.cluster_columns:
        raise ValueError("columns that keep their order cannot be cut into clusters")
    if plan.metric == "precomputed" and (settings.bootstrap or settings.preparation != Preparation()):
        raise ValueError("precomputed distances cannot be prepared, filtered or bootstrapped")


def _select(
    X: pd.DataFrame, settings: Settings, plan: Plan, weights: Floats | None
) -> tuple[Selection, list[str]]:
    if plan.metric == "precomputed":
        prepare(X, plan.metric)  # its complaints name the rows
        return Selection(X), []
    kept, prepared = prepare_matrix(X, settings.preparation)
    values = kept.X.to_numpy()
    if weights is not None and (counted := weights[kept.columns] > 0).any():
        values = values[:, counted]
    kept.set_aside(rows_to_set_aside(values, plan.metric, pairs=plan.takes_gaps))
    if settings.n_clusters is not None:
        check_int("the number of clusters", settings.n_clusters, 1, len(kept.X))
    if settings.column_clusters is not None:
        check_int("the number of column clusters", settings.column_clusters, 1, len(kept.columns))
    return kept, prepared


def _distances(values: Floats, metric: str, weights: Floats | None, kept: Ints, run: _Run) -> Rows:
    if weights is not None and (weights[kept] != 1).any():
        if metric not in ("spearman", "kendall", "precomputed"):
            run.notes.append("The file's weights were applied.")
            return prepare(values, metric, undefined="unrelated", weights=weights[kept])
        run.notes.append(f"The file's weights were ignored: the metric {metric!r} cannot apply them.")
    return prepare(values, metric, undefined="unrelated")


def _weights(rows: Rows) -> Floats | None:
    return rows.weights if (rows.weights != 1).any() else None


def _cluster_rows(
    run: _Run, plan: Plan, rows: Rows, kept: Ints, given: Tree | None
) -> tuple[Axis, Plan, dict[str, Any]]:
    settings = run.settings
    record: dict[str, Any] = {"metric": plan.metric}
    guide = None  # an average-linkage tree, where the method needs a count or gives no order
    if given is not None:
        result = Clustering(tree=run.given_tree(given, kept, rows, record))
        tree = result.tree
    else:
        approximate = None
        if settings.method is None and not settings.options:
            plan, approximate = fitting.average_linkage(rows, settings.seed)
        if plan.needs_count:
            guide = run.default_tree(rows, record)
            cut = cutting.cut_tree(guide, rows, height=settings.height, min_size=settings.min_size)
            plan = plan.with_options(n_clusters=max(1, cutting.count_clusters(cut.labels)))
            record["cut"] = f"as many as in average linkage, {cut.rule}"
        run.notes += filter(None, [approximate, *_limits_of(plan, rows)])
        result = run.fit(plan, rows)
        record["method"], tree = str(plan), result.tree
        if tree is not None:
            tree = run.order(tree, rows, record, approximate=approximate is not None)

    asked_for_cut = settings.height is not None or settings.n_clusters is not None
    if result.labels is None or (tree is not None and asked_for_cut and not plan.options.get("n_clusters")):
        assert tree is not None
        with run.step("Cutting the tree"):
            cut = cutting.cut_tree(
                tree, rows, k=settings.n_clusters, height=settings.height, min_size=settings.min_size
            )
        labels, record["cut"] = cut.labels, cut.rule
    else:
        labels = cutting.drop_small(result.labels, settings.min_size)
        record.setdefault("cut", f"as found by {plan.method}")
    if labels.max() < 0:
        raise ValueError(f"no cluster has the minimum size of {settings.min_size} rows")

    if tree is None:
        guide = guide or run.default_tree(rows, record)
        order = _grouped(guide, labels)
        record["order"] = "by cluster, then as in average linkage"
    else:
        order = tree.leaves()
    return Axis(kept, order, tree, cutting.number_as_drawn(labels, order), record), plan, result.info


def _limits_of(plan: Plan, rows: Rows) -> list[str]:
    notes = []
    if rows.has_gaps and not plan.takes_gaps:
        count = np.isnan(rows.X).sum()
        notes.append(f"This method cannot take gaps, so it saw {count:,} missing values as their row's mean.")
    if _weights(rows) is not None and not plan.takes("weights"):
        notes.append(f"{plan.method} itself cannot apply weights.")
    return notes


def _grouped(tree: Tree, labels: Ints) -> Ints:
    """The tree's order, with each cluster gathered at the median place of its members."""
    places = tree.starts[: tree.n_leaves]
    medians = pd.Series(places).groupby(labels).transform("median").to_numpy()
    return np.lexsort((places, labels, medians, labels < 0))


def _cluster_columns(
    run: _Run, plan: Plan, values: Floats, kept: Selection, given: Tree | None, weights: Floats | None
) -> Axis:
    settings, n = run.settings, values.shape[1]
    if n < 2 or not (settings.cluster_columns or given):
        return Axis(kept.columns, np.arange(n), None, None, {"order": "as in the input"})
    columns = _distances(np.ascontiguousarray(values.T), plan.metric, weights, kept.rows, run)
    if flat := rows_to_set_aside(columns.X, plan.metric, pairs=False):
        names = [str(name) for name in kept.X.columns[list(flat)[:5]]]
        run.notes.append(
            f"{len(flat):,} columns have no {plan.metric} and count as unrelated, such as {names}."
        )
    record: dict[str, Any] = {"metric": plan.metric}
    if given is not None:
        tree = run.given_tree(given, kept.columns, columns, record)
    elif plan.method == "linkage" and plan.options["method"] != "average":
        built = run.fit(plan, columns, "columns").tree
        assert built is not None
        record["method"] = str(plan)
        tree = run.order(built, columns, record)
    else:
        tree = run.default_tree(columns, record, "columns")
    labels = None if settings.column_clusters is None else tree.cut(k=settings.column_clusters, nearest=True)
    return Axis(kept.columns, tree.leaves(), tree, labels, record)


def _bootstrap(run: _Run, plan: Plan, rows: Rows, labels: Ints) -> Floats:
    """Hennig's cluster-wise stability: the mean best Jaccard index over resamplings of the columns."""
    count, weights = run.settings.bootstrap, _weights(rows)
    random = np.random.default_rng(run.settings.seed)
    total = np.zeros(labels.max() + 1)
    for done in range(0, count, 10):
        with run.step(f"Bootstrap: {done} of {count} samples done"):
            for _ in range(min(10, count - done)):
                drawn = random.integers(rows.X.shape[1], size=rows.X.shape[1])
                again = plan.fit(rows.X[:, drawn], None if weights is None else weights[drawn])
                found = again.labels if plan.options.get("n_clusters") else again.tree
                assert found is not None
                total += best_jaccard(labels, found)
    # A single row is a subtree of every tree, which says nothing.
    return np.where(np.bincount(labels + 1)[1:] > 1, total / count, np.nan)
