"""GEO's series matrix, and its SOFT files of a DataSet or of a family of samples."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from hcbench.io.delimited import Row
from hcbench.io.errors import FormatError, check_memory, check_size, listed, shown
from hcbench.io.grid import read_grid
from hcbench.io.layout import Layout, trimmed
from hcbench.io.table import Reading, Table, annotation_frame

_Facts = dict[str, dict[str, str]]  # annotation -> sample -> text

_NO_VALUES = (
    "this GEO file has no values, as is usual for sequencing: the counts are among the series' "
    "supplementary files"
)


class _NoValues(FormatError):
    """A table has no rows."""


def read_series_matrix(rows: Iterator[Row], reading: Reading) -> Table:
    """Read the table, with each sample's title, source and characteristics."""
    described: list[list[str]] = []
    for line, cells in rows:
        if cells[0].startswith("!Sample_"):
            described.append(cells)
        elif _marks(cells, "series_matrix_table_begin"):
            table = _read_section(rows, line, reading, "GEO series matrix")
            facts: _Facts = defaultdict(dict)
            accessions = (texts for key, *texts in described if key == "!Sample_geo_accession")
            samples = next(accessions, list(table.values.columns))
            for key, *texts in described:
                for sample, text in zip(samples, texts, strict=False):
                    _describe(facts, sample, key, text)
            return _annotated(table, facts)
    raise reading.problem("there is no line '!series_matrix_table_begin'; the file may be cut short")


def read_soft(rows: Iterator[Row], reading: Reading) -> Table:
    """Read a DataSet's table with its subsets, or join the VALUE columns of a family's samples."""
    facts: _Facts = defaultdict(dict)
    subset: dict[str, str] = {}
    family = _Family(reading)
    entity = ""
    promised: list[str] = []
    for line, cells in rows:
        key, _, text = (part.strip() for part in cells[0].partition("="))
        if key.startswith("^"):
            entity, subset = text, {}
            if key.upper() == "^SAMPLE":
                family.begun.append(text)
        elif key == "!Series_sample_id":
            promised.append(text)
        elif key.startswith("!Sample_") and text:
            _describe(facts, entity, key, text)
        elif key in ("!subset_description", "!subset_sample_id", "!subset_type"):
            subset[key] = text
            if len(subset) == 3:
                members = [sample.strip() for sample in subset["!subset_sample_id"].split(",")]
                facts[subset["!subset_type"]].update(dict.fromkeys(members, subset["!subset_description"]))
        elif _marks(cells, "dataset_table_begin"):
            return _annotated(_read_section(rows, line, reading, "GEO SOFT"), facts)
        elif _marks(cells, "sample_table_begin"):
            with suppress(_NoValues):
                family.add(entity, _read_section(rows, line, reading, "GEO SOFT", only="VALUE"), line)
    table = family.table()
    if empty := [sample for sample in family.begun if sample not in table.values]:
        cut = "; the file may be cut short" * (empty[-1] == entity)
        reading.notes.append(
            f"{len(empty):,} sample(s) have no values, and were left out: {listed(empty)}{cut}"
        )
    begun = set(family.begun)
    if absent := [sample for sample in promised if sample not in begun]:
        reading.notes.append(
            f"the file lacks {listed(absent)} of the series' {len(promised):,} samples; it may be cut short"
        )
    return _annotated(table, facts)


class _Family:
    """Samples that each have their own table, joined by probe."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self.begun: list[str] = []
        self._probes: dict[str, int] = {}
        self._samples: list[tuple[str, array[int], np.ndarray]] = []

    def add(self, sample: str, table: Table, line: int) -> None:
        index = table.values.index
        if index.has_duplicates:
            repeated = listed(list(index[index.duplicated()]))
            raise self._reading.problem(f"the table of {shown(sample)} repeats {repeated}", line)
        rows = array("q", (self._probes.setdefault(probe, len(self._probes)) for probe in index.tolist()))
        self._samples.append((sample, rows, table.values.to_numpy()[:, 0]))
        check_size(self._reading.path, len(self._probes), len(self._samples))
        check_memory(self._reading.path, 8 * len(self._probes) * len(self._samples))  # for joining them

    def table(self) -> Table:
        if not self._samples:
            raise self._reading.problem(_NO_VALUES)
        values = np.full((len(self._probes), len(self._samples)), np.nan)
        for j, (_, rows, column) in enumerate(self._samples):
            values[rows, j] = column
        if any(len(rows) < len(values) for _, rows, _ in self._samples):
            self._reading.notes.append(
                "the samples list different probes; they may be from several platforms"
            )
        index = pd.Index(list(self._probes), name="ID_REF")
        frame = pd.DataFrame(values, index, [sample for sample, _, _ in self._samples], copy=False)
        return Table(frame, annotation_frame(index, []), annotation_frame(frame.columns, []), "GEO SOFT")


def _marks(cells: list[str], what: str) -> bool:
    return cells[0].startswith("!") and cells[0].strip().lower().endswith(what)


def _read_section(rows: Iterator[Row], start: int, reading: Reading, format: str, only: str = "") -> Table:
    section = _until_table_end(rows, start, reading)
    first, second = next(section, None), next(section, None)
    if first is None or second is None:
        raise _NoValues(str(reading.problem(_NO_VALUES, start)))
    header = trimmed(first[1])
    # A DataSet has columns about the probes on either side of its samples.
    are_samples = [name == only if only else name.startswith("GSM") for name in header]
    if not only and not any(are_samples):
        are_samples = [name != "IDENTIFIER" for name in header]
    values = [j for j in range(1, len(header)) if are_samples[j]]
    if not values:
        raise reading.problem(f"the header has no column for {only or 'a sample'}", first[0])
    annotations = [] if only else [j for j in range(1, len(header)) if not are_samples[j]]
    # GEO leaves out the empty fields at the end of a line, outside series matrices.
    layout = Layout(header, 0, annotations, values, 0, least_fields=0 if only else values[-1] + 1)
    return read_grid(chain([second], section), layout, reading, format)


def _until_table_end(rows: Iterator[Row], start: int, reading: Reading) -> Iterator[Row]:
    for row in rows:
        if _marks(row[1], "table_end"):
            return
        yield row
    raise reading.problem("the table that starts here has no end line, so the file is cut short", start)


def _describe(facts: _Facts, sample: str, key: str, text: str) -> None:
    name = key.removeprefix("!Sample_")
    if name.startswith("characteristics"):
        # One line can hold different characteristics for different samples.
        label, colon, value = text.partition(":")
        channel = " (channel 2)" if name.endswith("ch2") else ""
        name, text = (label.strip() + channel, value) if colon else (name, text)
    elif name not in ("title", "source_name_ch1"):
        return
    if text := text.strip():
        earlier = facts[name].get(sample)
        facts[name][sample] = f"{earlier}; {text}" if earlier else text


def _annotated(table: Table, facts: _Facts) -> Table:
    samples = table.values.columns
    columns = [(name, [texts.get(sample) for sample in samples]) for name, texts in facts.items()]
    return replace(table, column_annotations=annotation_frame(samples, columns))
