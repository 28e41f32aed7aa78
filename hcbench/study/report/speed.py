"""From the cases' timings to tables, figures, the report's chapter and the manual's tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from hcbench.plots.speed import growth_figure
from hcbench.plots.style import save_figure
from hcbench.study.report.blocks import Block, Heading, Image, Section, Table, Text
from hcbench.study.report.markdown import markdown
from hcbench.study.speed import speed_code
from hcbench.study.speed.cases import CASES
from hcbench.study.speed.targets import Timings, judge
from hcbench.study.store.tables import read_table, write_table

_PANELS = 9
_TARGET_COLUMNS = ["job", "quantity", "target", "measured", "verdict", "note"]


def case_path(out_dir: Path, key: str) -> Path:
    return out_dir / "speed" / f"{key}.parquet"


def collect(out_dir: Path) -> pd.DataFrame:
    """Join the cases stored so far into the two tables and the figures; return the verdicts."""
    paths = [path for key in CASES if (path := case_path(out_dir, key)).exists()]
    if not paths:
        raise ValueError(f"{out_dir} holds no timings; run the benchmark first")
    table = pd.concat(map(read_table, paths), ignore_index=True)
    verdicts = judge(table)
    write_table(table, out_dir / "tables" / "speed.parquet")
    write_table(verdicts, out_dir / "tables" / "speed_targets.parquet")

    timed = table[table["status"] == "ok"]
    grown = [(CASES[str(key)], rows) for key, rows in timed.groupby("case", sort=False)]
    panels = [(case.title, case.unit, rows) for case, rows in grown if rows["size"].nunique() > 1]
    for stale in _figures(out_dir):
        stale.unlink()
    for number, start in enumerate(range(0, len(panels), _PANELS), start=1):
        figure = growth_figure(panels[start : start + _PANELS])
        save_figure(figure, out_dir / "figures" / f"speed_{number}.png")
    return verdicts


def _figures(out_dir: Path) -> list[Path]:
    return sorted((out_dir / "figures").glob("speed_[0-9].png"))


def summarise(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each contender of each case, at the full size."""
    summary = []
    for (key, name), rows in table.groupby(["case", "contender"], sort=False):
        timings, who = Timings(table, str(key)), str(name)
        full = rows[(rows["size"] == timings.size) & (rows["threads"] == timings.threads)]
        summary.append(
            {
                "job": CASES[str(key)].title,
                "contender": who,
                "seconds": timings.seconds(who),
                "fastest": full["seconds"].min(),
                "slowest": full["seconds"].max(),
                "repeats": full["seconds"].count(),
                "peak MB": np.round(timings.peak_mb(who)),
                "second core": timings.second_core(who),
                "exponent": timings.exponent(who),
                "answer": _answer(rows),
            }
        )
    return pd.DataFrame(summary)


def _answer(rows: pd.DataFrame) -> str:
    if len(absent := rows[rows["status"] != "ok"]):
        return f"{absent['status'].iloc[0]}: {absent['message'].iloc[0]}"
    if len(wrong := rows[rows["agrees"].eq(False).fillna(False)]):
        return f"fails its check at size {wrong['size'].iloc[0]:,}: {wrong['evidence'].iloc[0]}"
    return rows["evidence"].iloc[0]


def _opening(table: pd.DataFrame, verdicts: pd.DataFrame) -> str:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts["verdict"].value_counts().items())
    processors = ", ".join(table["cpu"].unique())
    text = f"Targets: {counts}. Threads: {table['threads'].max()}. Processor: {processors}."
    if set(table.get("code_digest", [""])) != {speed_code()}:
        text += " The code or a library has changed since some of these times were taken."
    return text + (" This was a quick run, at sizes far below those named." if table["quick"].any() else "")


def _stored(out_dir: Path) -> tuple[pd.DataFrame, pd.DataFrame]:
    return read_table(out_dir / "tables" / "speed.parquet"), read_table(
        out_dir / "tables" / "speed_targets.parquet"
    )


def chapter(out_dir: Path) -> Section:
    table, verdicts = _stored(out_dir)
    blocks: list[Block] = [
        Text(_opening(table, verdicts)),
        Table(verdicts[_TARGET_COLUMNS], "Each target beside its measurement. A wrong answer is a miss."),
        Heading("Times and memory"),
        Table(
            summarise(table),
            "Median seconds, warm, with contenders taking turns. Peak memory is beyond the input. Second "
            "core: one thread's time over two threads'. Exponent: of time in size, over a tenfold range.",
        ),
    ]
    if figures := _figures(out_dir):
        caption = (
            "Seconds against size, on logarithmic axes. Solid: ours. Dashed: peers. Open mark: one thread."
        )
        blocks += [Heading("Growth"), *(Image(path, caption) for path in figures)]
    return Section("Speed", blocks)


def tables_for_manual(out_dir: Path) -> str:
    """The stored results in Markdown."""
    table, verdicts = _stored(out_dir)
    frames = verdicts[_TARGET_COLUMNS], summarise(table).drop(columns=["fastest", "slowest"])
    tables = [Table(frame.assign(job=frame["job"].mask(frame["job"].duplicated(), ""))) for frame in frames]
    return markdown([Text(_opening(table, verdicts)), *tables])
