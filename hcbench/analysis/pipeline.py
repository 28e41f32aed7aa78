"""Prepare, cluster, order and cut a matrix. Nothing here touches a file."""

from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hcbench.analysis import advice, cutting, fitting
from hcbench.analysis.annotations import in_order
from hcbench.analysis.columns import arrange_columns
from hcbench.analysis.fitting import Plan
from hcbench.analysis.genes import find_genes
from hcbench.analysis.preparation import Selection, for_display, prepare_matrix
from hcbench.analysis.result import Analysis, Axis, Given
from hcbench.analysis.screening import rows_to_set_aside
from hcbench.analysis.settings import CUTS, DISPLAYS, Preparation, Settings
from hcbench.analysis.sparse import SparseMatrix
from hcbench.analysis.steps import Progress, Run, weights_of
from hcbench.analysis.support import best_jaccard, representatives
from hcbench.core.checks import check_choice, check_int
from hcbench.core.clustering import Clustering
from hcbench.core.distances import Rows, prepare
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.plots.tracks import check_look


def analyse(
    X: pd.DataFrame | SparseMatrix,
    settings: Settings,
    *,
    rows: Given | None = None,
    columns: Given | None = None,
    step: Progress = nullcontext,
) -> Analysis:
    """Cluster both axes of `X`. Rows that cannot be clustered are set aside, with the reason."""
    rows, columns = _checked(rows or Given(), columns or Given(), settings)
    plan = fitting.make_plan(settings)
    check_settings(settings, plan, rows.tree is not None, columns.tree is not None)
    if X.shape[0] < 2 or not X.shape[1]:
        raise ValueError("clustering needs two rows and a column, but the matrix is {} x {}".format(*X.shape))
    with step("Preparing the matrix"):
        kept, prepared = _select(X, settings, plan, rows, columns)
        values = np.array(kept.X, dtype=np.float64, order="C")
    run, kept_rows = Run(settings, step, kept.notes), rows.take(kept.rows)
    named_rows = None
    if settings.label_genes is not None:
        named_rows = find_genes(
            settings.label_genes, kept.X.index, kept_rows.descriptions, run.notes, to_label=True
        )
    by_row = run.distances(values, plan, kept.given.weights)
    if plan.metric != "precomputed":
        run.notes += advice.on_counts(values) or advice.on_levels(values, plan.metric)

    row_axis, plan, info = _cluster_rows(run, plan, by_row, kept.rows, rows)
    labels = row_axis.labels
    assert labels is not None
    if plan.metric == "precomputed":
        column_axis = replace(row_axis, labels=None, record={"method": "as the rows"}, given=kept.given)
    else:
        column_axis = arrange_columns(run, plan, values, kept, columns.tree, kept_rows.weights)
    if run.reduced:
        prepared.append(f"{' and '.join(run.reduced)} compared by {settings.components} principal components")
    elif settings.components is not None:
        run.notes.append(f"The matrix has no more than {settings.components} components, so all were used.")
    shown, value_name = for_display(values, settings.show, plan.metric)
    excluded = sorted(kept.excluded)
    return Analysis(
        values=kept.X,
        shown=pd.DataFrame(shown, kept.X.index, kept.X.columns, copy=False),
        value_name=value_name,
        settings=settings,
        rows=row_axis,
        columns=column_axis,
        labels=labels,
        info=info,
        representatives=representatives(by_row, labels),
        support=_bootstrap(run, plan, by_row, labels) if settings.bootstrap else None,
        named_rows=named_rows,
        excluded=pd.DataFrame({"id": X.index[excluded], "reason": [kept.excluded[i] for i in excluded]}),
        prepared=prepared,
        notes=list(dict.fromkeys(run.notes)),
    )


def check_settings(settings: Settings, plan: Plan, has_tree: bool, has_column_tree: bool) -> None:
    """Refuse what is wrong whatever the data."""
    check_int("the minimum cluster size", settings.min_size, 1)
    check_int("the number of bootstrap samples", settings.bootstrap, 0)
    check_int("the seed", settings.seed, 0, 2**32 - 1)
    check_choice("cut", settings.cut, CUTS)
    check_choice("column_values", settings.column_values, DISPLAYS)
    if settings.limit is not None and not 0 < settings.limit < np.inf:
        raise ValueError(f"the colour limit must be a positive number, not {settings.limit}")
    if settings.n_clusters is not None and settings.height is not None:
        raise ValueError("give a number of clusters or a height, not both")
    if has_tree and (settings.method or settings.options or settings.bootstrap):
        raise ValueError("a given tree takes the place of a method, its options and the bootstrap")
    if settings.column_clusters is not None and not settings.cluster_columns:
        raise ValueError("columns that keep their order cannot be cut into clusters")
    is_arranged = settings.split_columns is not None or bool(settings.order_columns)
    if is_arranged and (settings.column_clusters is not None or has_column_tree):
        raise ValueError("columns that are split or ordered by an annotation have no one tree to use or cut")
    if settings.preparation.average and has_column_tree:
        raise ValueError("a given tree of the columns does not fit their averages")
    is_changed = settings.bootstrap or settings.components or is_arranged
    if plan.metric == "precomputed" and (is_changed or settings.preparation != Preparation()):
        raise ValueError("precomputed distances cannot be prepared, filtered, rearranged or bootstrapped")
    if settings.components is not None:
        check_int("the number of principal components", settings.components, 2)
        if plan.method == "find_modules":
            raise ValueError("find_modules needs the samples themselves, not principal components")
        if settings.bootstrap:
            raise ValueError("the bootstrap draws columns, so it does not go with principal components")
        if plan.metric in ("spearman", "kendall"):
            raise ValueError(f"principal components have no ranks for {plan.metric}; choose another metric")


def _checked(rows: Given, columns: Given, settings: Settings) -> tuple[Given, Given]:
    """Refuse annotations and colours that are not there, before any long work; and order the groups."""
    tables = [given.annotations for given in (columns, rows) if given.annotations is not None]
    for name in (*settings.groupings(), *settings.preparation.average):
        columns.annotation(name)
    for name in (*settings.group_order, *settings.look.annotation_colours):
        check_choice("annotation", name, [known for table in tables for known in table])
    check_look(settings.look, tables)
    return (
        replace(rows, annotations=in_order(rows.annotations, settings.group_order)),
        replace(columns, annotations=in_order(columns.annotations, settings.group_order)),
    )


def _select(
    X: pd.DataFrame | SparseMatrix, settings: Settings, plan: Plan, rows: Given, columns: Given
) -> tuple[Selection, list[str]]:
    if plan.metric == "precomputed":
        X = X.dense(np.arange(X.shape[0])) if isinstance(X, SparseMatrix) else X
        prepare(X, plan.metric)  # its complaints name the rows
        return Selection(X, columns), []
    kept, prepared = prepare_matrix(X, settings.preparation, rows, columns)
    for name in settings.groupings():
        if kept.given.annotation(name).isna().all():
            cause = (
                "differs among the columns that are averaged" if settings.preparation.average else "is empty"
            )
            raise ValueError(f"the annotation {name!r} {cause}")
    values = kept.X.to_numpy()
    if kept.given.weights is not None and (counted := kept.given.weights > 0).any():
        values = values[:, counted]
    kept.set_aside(rows_to_set_aside(values, plan.metric, pairs=plan.takes_gaps))
    if settings.n_clusters is not None:
        check_int("the number of clusters", settings.n_clusters, 1, len(kept.X))
    if settings.column_clusters not in (None, "auto"):
        check_int("the number of column clusters", settings.column_clusters, 1, len(kept.columns))
    return kept, prepared


def _cluster_rows(
    run: Run, plan: Plan, rows: Rows, kept: Ints, given: Given
) -> tuple[Axis, Plan, dict[str, Any]]:
    settings = run.settings
    record: dict[str, Any] = {"metric": plan.metric}
    guide = None  # an average-linkage tree, where the method needs a count or gives no order
    if given.tree is not None:
        result = Clustering(tree=run.given_tree(given.tree, kept, rows, record))
        tree = result.tree
    else:
        approximate = None
        if settings.method is None and not settings.options:
            plan, approximate = fitting.average_linkage(rows, settings.seed)
        if plan.needs_count:
            guide = run.default_tree(rows, record)
            cut = cutting.cut_tree(
                guide, rows, height=settings.height, min_size=settings.min_size, rule=settings.cut
            )
            plan = plan.with_options(n_clusters=max(1, cutting.count_clusters(cut.labels)))
            record["cut"] = f"as many as in average linkage, {cut.rule}"
        run.notes += filter(None, [approximate, *_limits_of(plan, rows)])
        result = run.fit(plan, rows)
        record["method"], tree = str(plan), result.tree
        if tree is not None:
            tree = run.order(tree, rows, record)

    asked_for_cut = settings.height is not None or settings.n_clusters is not None
    if result.labels is None or (tree is not None and asked_for_cut and not plan.options.get("n_clusters")):
        assert tree is not None
        with run.step("Cutting the tree"):
            cut = cutting.cut_tree(
                tree,
                rows,
                k=settings.n_clusters,
                height=settings.height,
                min_size=settings.min_size,
                rule=settings.cut,
            )
        labels, record["cut"] = cut.labels, cut.rule
        if settings.n_clusters is not None:
            run.notes += advice.on_splinters(labels, "rows")
    elif asked_for_cut and not plan.options.get("n_clusters"):
        raise ValueError(
            f"{plan.method} chooses its own clusters and has no tree to cut; give no number or height"
        )
    elif result.labels.max() < 0:
        raise ValueError(f"{plan.method} found no cluster: every row fits none")
    else:
        labels = cutting.drop_small(result.labels, settings.min_size)
        record.setdefault("cut", f"as found by {plan.method}")
    if labels.max() < 0:
        raise ValueError(f"no cluster has the minimum size of {settings.min_size} rows")

    if tree is None:
        guide = guide or run.default_tree(rows, record, is_guide=True)
        order = _grouped(guide, labels)
        record["order"] = "by cluster, then as in average linkage"
    else:
        order = tree.leaves()
    drawn, info = cutting.number_as_drawn(labels, order), result.info
    if "eigengenes" in info:  # their rows follow the clusters' numbers
        former = labels[np.unique(drawn, return_index=True)[1]][int(drawn.min() < 0) :]
        info = info | {name: info[name][former] for name in ("eigengenes", "profiles") if name in info}
    return Axis(kept, order, tree, drawn, record, given.take(kept)), plan, info


def _limits_of(plan: Plan, rows: Rows) -> list[str]:
    notes = []
    if rows.has_gaps and not plan.takes_gaps:
        count = np.isnan(rows.X).sum()
        notes.append(f"This method cannot take gaps, so it saw {count:,} missing values as their row's mean.")
    if weights_of(rows) is not None and not plan.takes("weights"):
        notes.append(f"{plan.method} itself cannot apply weights.")
    return notes


def _grouped(tree: Tree, labels: Ints) -> Ints:
    """The tree's order, with each cluster gathered at the median place of its members."""
    places = tree.starts[: tree.n_leaves]
    medians = pd.Series(places).groupby(labels).transform("median").to_numpy()
    return np.lexsort((places, labels, medians, labels < 0))


def _bootstrap(run: Run, plan: Plan, rows: Rows, labels: Ints) -> Floats:
    """Hennig's cluster-wise stability: the mean best Jaccard index over resamplings of the columns."""
    count, weights = run.settings.bootstrap, weights_of(rows)
    random = np.random.default_rng(run.settings.seed)
    total = np.zeros(labels.max() + 1)
    for done in range(0, count, 10):
        with run.step(f"Bootstrap: {done} of {count} samples done"):
            for _ in range(min(10, count - done)):
                drawn = random.integers(rows.X.shape[1], size=rows.X.shape[1])
                again = plan.fit(rows.X[:, drawn], None if weights is None else weights[drawn])
                found = again.labels if plan.options.get("n_clusters") or again.tree is None else again.tree
                assert found is not None
                total += best_jaccard(labels, found)
    # A single row is a subtree of every tree, which says nothing.
    return np.where(np.bincount(labels + 1)[1:] > 1, total / count, np.nan)
