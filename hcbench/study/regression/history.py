"""A history of comparisons, and its trend figure."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from hcbench.plots.style import save_figure
from hcbench.plots.trend import trend_figure
from hcbench.study.regression.comparing import load
from hcbench.study.regression.speed import in_yardsticks
from hcbench.study.regression.verdict import Verdict
from hcbench.study.store.tables import read_table, write_table

_COLUMNS = ["entry", "date", "revision", "outcome", "quantity", "subject", "value"]


def append_history(
    path: Path, new: Path, verdict: Verdict, *, quality: bool = True, speed: bool = True
) -> None:
    """Add the outcome, each variant's mean adjusted Rand and each probe's time; redraw the figure."""
    rows, revision = [("outcome", "", float(verdict.exit_code))], "unknown"
    # A table that cannot be read is already in the verdict.
    if quality:
        with suppress(OSError, ValueError):
            scores = load(new, "scores")
            revision = scores.attrs.get("revision", revision)
            means = scores[scores["metric"] == "adjusted_rand"].groupby("variant")["value"].mean()
            rows += [("adjusted_rand", str(variant), value) for variant, value in means.items()]
    if speed:
        with suppress(OSError, ValueError):
            timings = load(new, "timings")
            revision = next(iter(timings.get("revision", [])), revision)
            medians = (
                timings.assign(ratio=in_yardsticks(timings)).groupby("probe", sort=False)["ratio"].median()
            )
            rows += [("yardsticks", str(probe), value) for probe, value in medians.items()]

    earlier = read_table(path) if path.exists() else None
    if earlier is not None and list(earlier.columns) != _COLUMNS:
        raise ValueError(f"{path} is not a history of comparisons")
    entry = pd.DataFrame(rows, columns=_COLUMNS[4:]).assign(
        entry=1 if earlier is None else earlier["entry"].max() + 1,
        date=datetime.now(UTC).isoformat(timespec="seconds"),
        revision=revision,
        outcome=verdict.outcome,
    )[_COLUMNS]
    history = entry if earlier is None else pd.concat([earlier, entry], ignore_index=True)
    write_table(history, path)
    save_figure(trend_figure(history), path.with_name(f"{path.stem}_trend.png"))
