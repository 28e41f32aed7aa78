"""From the cases' timings to tables, figures, the report's chapter and the manual's tables."""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from hcbench.plots.speed import growth_figure
from hcbench.plots.style import save_figure
from hcbench.study.report.blocks import (
    Block,
    Cell,
    Heading,
    Image,
    Section,
    Table,
    memory_text,
    seconds_text,
)
from hcbench.study.report.markdown import markdown
from hcbench.study.speed import speed_code
from hcbench.study.speed.case import OURS
from hcbench.study.speed.cases import CASES, EXACT
from hcbench.study.speed.targets import Timings, judge
from hcbench.study.store.tables import read_table, write_table

_PANELS = 9
_UNKNOWN = "not recorded"
#: The subfolder of the results that holds the times with AVX-512 switched off.
NO_AVX512 = "no_avx512"
_TARGET_COLUMNS = ["job", "quantity", "target", "measured", "verdict", "note"]
_READING = (
    'The 20,000-leaf trees are of 30 columns under correlation, and a "chain" adds one leaf at each merge. '
    "The share of imports is as python -X importtime counts it."
)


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


def _summarise(table: pd.DataFrame) -> pd.DataFrame:
    """A row for each contender of each case, at the full size."""
    summary = []
    for (key, name), rows in table.groupby(["case", "contender"], sort=False):
        timings, who = Timings(table, str(key)), str(name)
        if all(who != each.name for each in CASES[str(key)].contenders):  # stored by an earlier version
            continue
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


def ratios(table: pd.DataFrame, without_avx512: pd.DataFrame | None = None) -> Table:
    """A row for each of our contenders and each peer that did the same job."""
    rows, vectors = [], _vectors(table)
    for key, case in CASES.items():
        timings = Timings(table, key)
        peers = [each for each in case.contenders if not each.ours and each.name != EXACT]
        ours = [each.name for each in case.contenders if each.ours]
        for who, peer in [(who, each.name) for who, each in product(ours, peers) if each.rival in ("", who)]:
            if not np.isfinite(ratio := timings.lead_over(peer, who=who)):
                continue
            row = {
                "Job": case.title + ("" if who == OURS else f"; {who}"),
                "Peer": peer,
                "Times as fast": _ratio(ratio),
            }
            is_wrong = _is_wrong(table, key, who)
            if without_avx512 is not None:
                row["Without AVX-512"] = _ratio(Timings(without_avx512, key).lead_over(peer, who=who))
                is_wrong |= _is_wrong(without_avx512, key, who)
            if len(vectors) > 1:
                row["Vector instructions"] = ", ".join(_vectors(table[table["case"] == key]))
            rows.append(
                row
                | {
                    "Our time": Cell(seconds_text(timings.seconds(who)), timings.seconds(who)),
                    "Its time": Cell(seconds_text(timings.seconds(peer)), timings.seconds(peer)),
                    "Our memory": Cell(memory_text(timings.peak_mb(who)), timings.peak_mb(who)),
                    "Its memory": Cell(memory_text(timings.peak_mb(peer)), timings.peak_mb(peer)),
                    "Our answer": "fails its check" if is_wrong else "",
                }
            )
    both = table if without_avx512 is None else pd.concat([table, without_avx512])
    text = f"Threads: {table['threads'].max()}. Processor: {', '.join(both['cpu'].unique())}."
    text += f" Vector instructions: {', '.join(vectors) or _UNKNOWN}."
    if set(both.get("code_digest", [""])) != {speed_code()}:
        text += " The code or a library has changed since some of these times were taken."
    if both["quick"].any():
        text += " This was a quick run, at sizes far below those named."
    return Table(pd.DataFrame(rows), text)


def _ratio(ratio: float) -> Cell:
    digits = 2 if ratio < 1 else 1 if ratio < 10 else 0
    return Cell("" if np.isnan(ratio) else f"{ratio:,.{digits}f}", ratio)


def _is_wrong(table: pd.DataFrame, case: str, who: str) -> bool:
    return bool(table.loc[(table["case"] == case) & (table["contender"] == who), "agrees"].eq(False).any())


def _vectors(table: pd.DataFrame) -> list[str]:
    """The vector instructions that the timed calls used. Earlier versions did not store them."""
    used = table[table["status"] == "ok"].reindex(columns=["vectors"])["vectors"]
    return list(dict.fromkeys(name if isinstance(name, str) else _UNKNOWN for name in used))


def times(table: pd.DataFrame) -> Table:
    caption = (
        "Median seconds, warm, with contenders taking turns. Peak memory is beyond the input. Second "
        "core: one thread's time over two threads'. Exponent: of time in size, over a tenfold range. "
    )
    return Table(_summarise(table), caption + _READING)


def stored_timings(out_dir: Path) -> pd.DataFrame | None:
    path = out_dir / "tables" / "speed.parquet"
    return read_table(path) if path.exists() else None


def chapter(out_dir: Path) -> Section:
    if (table := stored_timings(out_dir)) is None:
        return Section("Speed")
    verdicts = read_table(out_dir / "tables" / "speed_targets.parquet")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in verdicts["verdict"].value_counts().items())
    blocks: list[Block] = [
        ratios(table, stored_timings(out_dir / NO_AVX512)),
        Heading("Our targets"),
        Table(verdicts[_TARGET_COLUMNS], f"{counts}. A wrong answer is a miss, however fast it came."),
        Heading("Times and memory"),
        times(table),
    ]
    if figures := _figures(out_dir):
        caption = (
            "Seconds against size, on logarithmic axes. Solid: ours. Dashed: peers. Open mark: one thread."
        )
        blocks += [Heading("Growth"), *(Image(path, caption) for path in figures)]
    return Section("Speed", blocks)


def tables_for_manual(out_dir: Path) -> str:
    """The stored ratios in Markdown."""
    table = read_table(out_dir / "tables" / "speed.parquet")
    return markdown([ratios(table, stored_timings(out_dir / NO_AVX512))])
