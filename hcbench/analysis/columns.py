"""Arrange the columns: by a tree, by annotations, or by a tree within each group."""

from dataclasses import replace
from typing import Any

import numpy as np

from hcbench.analysis import advice, cutting, trees
from hcbench.analysis.fitting import Plan
from hcbench.analysis.preparation import Selection, for_display
from hcbench.analysis.result import Axis
from hcbench.analysis.screening import rows_to_set_aside
from hcbench.analysis.steps import Run
from hcbench.core.distances import Rows
from hcbench.core.tree import Tree
from hcbench.core.types import Floats, Ints
from hcbench.plots.levels import levels_of


def arrange_columns(
    run: Run, plan: Plan, values: Floats, kept: Selection, given: Tree | None, weights: Floats | None
) -> Axis:
    settings, n = run.settings, values.shape[1]
    split = [] if settings.split_columns is None else [settings.split_columns]
    names = [*split, *settings.order_columns]
    keys = [_ranks(kept, name) for name in names]
    axis = Axis(kept.columns, np.lexsort([np.arange(n), *keys[::-1]]), None, None, {}, kept.given)
    if n < 2 or settings.order_columns or not (settings.cluster_columns or given):
        return replace(axis, record={"order": f"by {', then '.join(names)}" if names else "as in the input"})

    # Uncentred, all samples correlate through the genes' levels, and their depth decides the tree.
    values, value_name = for_display(values, settings.column_values, plan.metric)
    columns = run.distances(np.ascontiguousarray(values.T), plan, weights, "columns")
    if flat := rows_to_set_aside(columns.X, plan.metric, pairs=False):
        some = [str(name) for name in kept.X.columns[list(flat)[:5]]]
        run.notes.append(
            f"{len(flat):,} columns have no {plan.metric} and count as unrelated, such as {some}."
        )
    record: dict[str, Any] = {"metric": plan.metric, "values": value_name}
    count, labels = settings.column_clusters, None
    k = None if count is None or count == "auto" else int(count)
    if split:
        groups = [np.flatnonzero(keys[0] == key) for key in np.unique(keys[0])]
        tree = trees.side_by_side(
            [
                (some, _cluster(run, plan, columns.take(some), None, record)[0] if len(some) > 1 else None)
                for some in groups
            ]
        )
        record["order"] = f"by {split[0]}" + (f", then {record['order']}" if "order" in record else "")
    elif given is not None:
        tree = run.given_tree(given, kept.columns, columns, record)
    else:
        tree, labels = _cluster(run, plan, columns, k, record)
    if labels is None and settings.column_clusters is not None:
        cut = cutting.cut_tree(tree, columns, k=k, rule=settings.cut)
        labels, record["cut"] = cut.labels, cut.rule
        run.notes += [] if k is None else advice.on_splinters(labels, "columns")
    labels = None if labels is None else cutting.number_as_drawn(labels, tree.leaves())
    return replace(axis, order=tree.leaves(), tree=tree, labels=labels, record=record)


def _ranks(kept: Selection, name: str) -> Ints:
    """Each column's group in order, with those that have none last."""
    codes, levels = levels_of(kept.given.annotation(name))
    return codes % (len(levels) + 1)


def _cluster(
    run: Run, plan: Plan, columns: Rows, k: int | None, record: dict[str, Any]
) -> tuple[Tree, Ints | None]:
    """By the rows' linkage, or graph_linkage with its clusters; for other methods, by average linkage."""
    if plan.method == "graph_linkage":
        plan = replace(
            plan, options={name: value for name, value in plan.options.items() if name != "n_clusters"}
        )
        plan = plan if k is None else plan.with_options(n_clusters=k)
    elif plan.method != "linkage" or plan.options["method"] == "average":
        return run.default_tree(columns, record, "columns"), None
    found = run.fit(plan, columns, "columns")
    assert found.tree is not None
    record["method"] = str(plan)
    return run.order(found.tree, columns, record), found.labels
