"""Rows that are no genes, and what else is read faithfully but seldom meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from hcbench.core.types import Bools
from hcbench.io.errors import listed, shown
from hcbench.io.headers import key
from hcbench.io.table import CONTROL, Reading, Table, with_rows

HTSEQ_TOTALS = ("no_feature", "ambiguous", "too_low_aQual", "not_aligned", "alignment_not_unique")

# As htseq-count, STAR, featureCounts and DEXSeq write them. R's renaming puts an X before an underscore.
_COUNTER = re.compile(
    rf"X?_*({'|'.join(HTSEQ_TOTALS)})|X?__[a-z]\w+|N_(unmapped|multimapping|noFeature|ambiguous)"
    r"|Unassigned_[A-Z]\w+|X?_(ambiguous_readpair_position|empty|lowaqual|notaligned)|UNMAPPED"
)
_TOTAL = re.compile(r"(grand |col(umn)?[ _]?)?(totals?|sums?|mean|average)([ _](counts?|reads))?:?", re.I)
_DECOY = re.compile(r"(REV__|CON__|DECOY_|rev_sp\||contam_|Cont_)")
_FLAG = re.compile(r"c?(reverse|(potential|is)?contaminant|onlyidentifiedbysite|(is)?decoy)")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|m\u00e4r|mrz|okt|dez)"
_DATE = re.compile(
    rf"\d\d?[-/. ] ?{_MONTH}t?([-/. ]\d{{2,4}})?|{_MONTH}[-/ ]\d\d|\d{{4}}-\d\d-\d\d( 00:00:00)?"
    r"|\d\d?[/.]\d\d?[/.](19|20)\d\d|\d\d?/\d\d?/\d\d",
    re.I,
)
_DAY_NUMBER = re.compile(r"(3[6-9]|4[0-7])\d{3}")  # Excel's count of days, for the years 1998 to 2031


def without_other_rows(table: Table, reading: Reading) -> Table:
    """Drop counters' totals, decoys, and features that are no genes, with a note for each kind."""
    if reading.keep_rows:
        return table
    ids = table.values.index.tolist()
    kinds = {
        "a counter's totals": _counters(ids),
        "totals of the other rows": _totals(table, ids),
        "decoys and contaminants": _decoys(table, ids),
        "features other than gene expression": _other_features(table),
    }
    drop = np.zeros(len(ids), bool)
    for kind, found in kinds.items():
        if found.any() and not (drop | found).all():
            names = listed([ids[i] for i in np.flatnonzero(found)], 5)
            reading.notes.append(f"{kind} were dropped: {names}; the option 'keep_rows' keeps them")
            drop |= found
    return with_rows(table, ~drop) if drop.any() else table


def _matching(pattern: re.Pattern[str], ids: list[str]) -> Bools:
    return np.fromiter(map(bool, map(pattern.fullmatch, ids)), bool, len(ids))


def _counters(ids: list[str]) -> Bools:
    found = _matching(_COUNTER, ids)
    names = [ids[i] for i in np.flatnonzero(found)]
    return found & (names != ["ambiguous"] and len(set(names)) <= 20)  # otherwise these are names


def _totals(table: Table, ids: list[str]) -> Bools:
    """Rows that are named as a total or mean, and are one."""
    found = _matching(_TOTAL, ids)
    if table.is_sparse or not found.any() or (~found).sum() < 2:
        return np.zeros(len(ids), bool)
    values = table.values.to_numpy()
    with np.errstate(all="ignore"):
        sums = np.nansum(values[~found], axis=0)
        means = sums / (~np.isnan(values[~found])).sum(axis=0)
        found[found] = [
            any(np.allclose(row, x, rtol=1e-3, atol=0) for x in (sums, means)) for row in values[found]
        ]
    return found


def _decoys(table: Table, ids: list[str]) -> Bools:
    found = np.array([_DECOY.match(name) is not None for name in ids], bool)
    for name, cells in table.row_annotations.items():
        if _FLAG.fullmatch(key(str(name))):
            found |= cells.isin(["+", "True", "TRUE", "true"]).to_numpy()
    return found


def _other_features(table: Table) -> Bools:
    """Antibodies and guides, which Cell Ranger counts in the same matrix."""
    facts = table.row_annotations
    for name in ("feature_type", "feature_types"):
        if name in facts and (facts[name] == "Gene Expression").any():
            return (facts[name].notna() & (facts[name] != "Gene Expression")).to_numpy()
    return np.zeros(len(facts), bool)


def without_control_characters(table: Table, reading: Reading) -> Table:
    """No picture or workbook can hold them, so in names they become blanks."""

    def cleaned(names: pd.Index) -> pd.Index:
        texts = names.tolist()
        if not CONTROL.search("".join(texts)):
            return names
        found = listed([name for name in texts if CONTROL.search(name)])
        reading.notes.append(f"control characters in names were replaced by blanks: {found}")
        return pd.Index([CONTROL.sub(" ", name).strip() for name in texts], name=names.name)

    frame = table.values
    index, columns = cleaned(frame.index), cleaned(frame.columns)
    if index is frame.index and columns is frame.columns:
        return table
    return replace(
        table,
        values=frame.set_axis(index).set_axis(columns, axis=1),
        row_annotations=table.row_annotations.set_axis(index),
        column_annotations=table.column_annotations.set_axis(columns),
    )


def oddities(table: Table) -> Iterator[str]:
    """What is read faithfully, but is seldom meant."""
    frame, ids = table.values, table.values.index.tolist()
    for what, names in (("row", frame.index), ("column", frame.columns)):
        if repeated := list(names[names.duplicated()].unique()):
            yield f"some {what} names occur more than once: {listed(repeated)}"
    if n_blank := ids.count(""):
        yield f"{n_blank:,} row(s) have no identifier"
    yield from _dates(ids)
    for name in dict.fromkeys(filter(_TOTAL.fullmatch, ids)):
        yield f"the row {shown(name)} looks like a summary but was read like the others"
    if table.is_sparse:
        return
    values = frame.to_numpy()
    if (empty := np.isnan(values).all(axis=0)).any():
        yield f"some columns have no values: {listed(list(frame.columns[empty]))}"
    if (infinite := np.isinf(values).any(axis=1)).any():
        yield f"some rows have infinite values: {listed(list(frame.index[infinite]))}"
    if len(ids) >= 10:
        with np.errstate(all="ignore"):
            halves = np.nansum(values[:, :20], axis=0) / 2
            for i in (0, -1):
                is_sum = np.allclose(values[i, :20], halves, rtol=1e-4, atol=0)
                # Library sizes also count the reads outside genes.
                is_sum |= bool(
                    len(ids) >= 100 and (values[i, :20] > halves).all() and not (values[:, :20] < 0).any()
                )
                if is_sum and halves.all() and not _TOTAL.fullmatch(ids[i]):
                    yield f"the row {shown(ids[i])} is the sum of the others or more, but was read like them"


def _dates(ids: list[str]) -> Iterator[str]:
    dates = list(filter(_DATE.fullmatch, ids))
    numbers = list(filter(str.isdecimal, ids))
    if 5 * len(numbers) < len(ids) and all(map(_DAY_NUMBER.fullmatch, numbers)):
        dates += numbers
    if 0 < 2 * len(dates) <= len(ids):  # more would be the days of a time course
        yield (
            f"{len(dates):,} identifier(s) look like dates: {listed(dates)}; "
            "Excel turns gene names such as SEPT2 and MARCH1 into dates"
        )
