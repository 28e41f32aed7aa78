"""A history of commits or of comparisons: a row for each entry, quantity and subject."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from hcbench.plots.style import save_figure
from hcbench.plots.trend import trend_figure
from hcbench.study.regression import revisions
from hcbench.study.regression.comparing import load
from hcbench.study.regression.gate import Gate
from hcbench.study.regression.speed import in_yardsticks
from hcbench.study.regression.verdict import BETTER, WORSE, Verdict
from hcbench.study.store.tables import read_table, write_table

_COLUMNS = ["entry", "date", "revision", "outcome", "quantity", "subject", "value"]
#: The first release's histories lack these. ``step`` is "worse", "better" or "".
_TEXTS = ["title", "step", "text"]
_UNCHANGED = {"adjusted_rand": 0.0, "time": 1.0, "memory": 1.0}

Values = dict[tuple[str, str], float]


def read_history(path: Path) -> pd.DataFrame:
    history = read_table(path) if path.exists() else pd.DataFrame(columns=_COLUMNS)
    if list(history.columns[: len(_COLUMNS)]) != _COLUMNS:
        raise ValueError(f"{path} is not a history of comparisons")
    return history.reindex(columns=_COLUMNS + _TEXTS, fill_value="")


def extend_history(path: Path, gate: Gate, commits: list[str]) -> Iterator[tuple[str, Verdict]]:
    """Compare each new commit with the last that could be measured, and chain the changes.

    Every link is measured on one machine, so a history may go on from one machine to the next.
    """
    history = read_history(path)
    while (
        len(history)
        and history["outcome"].iloc[-1] == "cannot judge"
        and history["revision"].iloc[-1] in commits
    ):
        history = history[history["entry"] < history["entry"].max()]  # worth another try
    for commit in (commit for commit in commits if commit not in set(history["revision"])):
        date, title = revisions.described(commit)
        if history.empty:
            if not (trial := replace(gate, quality=True, speed=False).between(commit, commit)).compared:
                raise ValueError(f"the history cannot start at {commit[:7]}:\n{trial}")
            history = _write(
                path, [_entry(1, date, commit, "start", {("outcome", ""): 0.0}, Verdict(), title)]
            )
            continue
        # What failed in a commit has no value to go on from.
        broken = history.loc[history["text"].str.startswith("now fails"), "entry"]
        sound = history[
            ((history["quantity"] != "outcome") & ~history["entry"].isin(broken)) | (history["entry"] == 1)
        ]
        previous = sound[sound["entry"] == sound["entry"].max()].head(1)
        if not revisions.is_ancestor(older := previous["revision"].item(), commit):
            raise ValueError(
                f"{path} ends at {older[:7]}, which does not lead to {commit[:7]}; use --history"
            )
        verdict = gate.between(older, commit)
        last = sound.groupby(["quantity", "subject"])["value"].last().dropna()
        values: Values = {("outcome", ""): verdict.exit_code}
        starts = []
        for quantity, subject, change in verdict.measures:
            if quantity in _UNCHANGED and math.isfinite(change):
                if (before := last.get((quantity, subject))) is None:
                    before = _UNCHANGED[quantity]
                    starts.append(
                        previous.assign(quantity=quantity, subject=subject, value=before, step="", text="")
                    )
                values[quantity, subject] = (
                    before + change if quantity == "adjusted_rand" else before * change
                )
        entry = _entry(history["entry"].max() + 1, date, commit, verdict.outcome, values, verdict, title)
        history = _write(path, [history, *starts, entry])
        yield f"{commit[:7]} {title}", verdict


def append_history(
    path: Path, new: Path, verdict: Verdict, *, quality: bool = True, speed: bool = True
) -> None:
    """Add one comparison: its outcome, each variant's mean adjusted Rand, each probe's time and memory."""
    values: Values = {("outcome", ""): verdict.exit_code}
    revision = "unknown"
    # A table that cannot be read is already in the verdict.
    if quality:
        with suppress(OSError, ValueError):
            scores = load(new, "scores")
            revision = scores.attrs.get("revision", revision)
            means = scores[scores["metric"] == "adjusted_rand"].groupby("variant")["value"].mean()
            values |= {("adjusted_rand", str(variant)): value for variant, value in means.items()}
    if speed:
        values |= {each[:2]: each.change for each in verdict.measures if each.quantity in ("time", "memory")}
        with suppress(OSError, ValueError):
            timings = load(new, "timings")
            revision = next(iter(timings.get("revision", [])), revision)
            medians = pd.Series(in_yardsticks(timings)).groupby(timings["probe"], sort=False).median()
            values |= {("yardsticks", str(probe)): value for probe, value in medians.items()}
    history, date = read_history(path), datetime.now(UTC).isoformat(timespec="seconds")
    number = max(history["entry"], default=0) + 1
    history = _write(path, [history, _entry(number, date, revision, verdict.outcome, values, verdict)])
    save_figure(trend_figure(history), path.with_name(f"{path.stem}_trend.png"))


def _entry(
    number: int, date: str, revision: str, outcome: str, values: Values, verdict: Verdict, title: str = ""
) -> pd.DataFrame:
    steps = {(each.quantity, each.subject): each for each in verdict.findings if each.kind == BETTER}
    steps |= {(each.quantity, each.subject): each for each in verdict.findings if each.kind == WORSE}
    rows = [
        (number, date, revision, outcome, *key, float(values.get(key, math.nan)), title)
        + ((steps[key].kind, steps[key].text) if key in steps else ("", ""))
        for key in values | steps
    ]
    return pd.DataFrame(rows, columns=_COLUMNS + _TEXTS)


def _write(path: Path, parts: list[pd.DataFrame]) -> pd.DataFrame:
    history = pd.concat([part for part in parts if len(part)]).sort_values(
        "entry", kind="stable", ignore_index=True
    )
    write_table(history, path)
    return history
