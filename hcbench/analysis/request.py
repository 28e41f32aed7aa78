"""From the command's options, and those of an earlier run, to a job."""

import re
from collections.abc import Mapping
from contextlib import closing
from pathlib import Path
from typing import Any

from hcbench.analysis.inputs import Files
from hcbench.analysis.job import Job
from hcbench.analysis.record import read_record
from hcbench.analysis.settings import Settings, pick
from hcbench.io.text import read_lines

_READER_OPTIONS = (
    "delimiter", "decimal", "encoding", "header", "id_column", "annotations", "missing", "sheet",
    "columns", "layer", "keep_rows",
)  # fmt: skip
_PATHS = ("matrix", "samples", "row_labels", "tree", "column_tree", "gene_sets", "ontology")
_COLUMN_ORDERS = ("split_columns", "order_columns", "cluster_columns", "column_clusters", "column_tree")
#: What a new choice replaces in a repeated run, because the two would clash.
_REPLACES = {
    "n_clusters": ("height",),
    "height": ("n_clusters",),
    "cut": ("height",),
    "method": ("options",),
    "column_clusters": _COLUMN_ORDERS[:3],
    **dict.fromkeys(_COLUMN_ORDERS[:3], _COLUMN_ORDERS[3:]),
}


def job_of(options: Mapping[str, Any]) -> tuple[Job, dict[str, Any] | None]:
    """The job, and the record of the run that it repeats."""
    choices, earlier = read_record(options["repeat"]) if "repeat" in options else ({}, None)
    for name in _PATHS:
        if earlier is not None and choices.get(name) is not None:
            there = Path(earlier.get("directory", ""), choices[name])
            choices[name] = (
                there if there.exists() and Path(choices[name]).absolute() != there else Path(choices[name])
            )
    for name in options.keys() & _REPLACES.keys():
        choices = {key: value for key, value in choices.items() if key not in _REPLACES[name]}
    merged = {
        "options": {**choices.get("options", {}), **dict(options.get("set", ()))},
        "group_order": {**choices.get("group_order", {}), **dict(options.get("group_order", ()))},
        "annotation_colours": dict(choices.get("annotation_colours", {})),
    }
    for bar, colours in options.get("colour", ()):
        before = merged["annotation_colours"].get(bar)
        both = isinstance(before, dict) and isinstance(colours, dict)
        merged["annotation_colours"][bar] = before | colours if both else colours
    choices |= {**options, **merged}
    if choices.get("matrix") is None:
        raise ValueError("give a FILE to cluster, or --repeat with the settings.json of an earlier run")
    choices["matrix"] = Path(choices["matrix"])
    if choices["matrix"].name == "settings.json":
        raise ValueError(f"{choices['matrix']} is no matrix; to repeat that run, put --repeat before it")
    for name in options.keys() & {"genes", "label_genes"}:
        choices[name] = [gene for text in options[name] for gene in _genes(text, choices.get("encoding"))]
    choices["reader_options"] = {name: choices[name] for name in _READER_OPTIONS if name in choices}
    return pick(Job, choices | {"files": pick(Files, choices), "settings": Settings.of(choices)}), earlier


def _genes(text: str, encoding: str | None) -> list[str]:
    """Names joined by commas; or a file with a name at the start of each line, or all on one line."""
    is_file = re.search(r"[/\\]|\.(txt|csv|tsv|list|grp|gz|xlsx)$", text, re.I) and "," not in text
    lines = [text]
    if is_file or (len(text) < 200 and Path(text).is_file()):
        with closing(read_lines(text, [], encoding)) as numbered:
            lines = [line.strip() for _, line in numbered if line.strip() and not line.startswith("#")]
    fields = [re.split(r"[\t,;]", line) for line in lines]
    names = fields[0] if len(fields) == 1 else [parts[0] for parts in fields]
    if not (names := [bare for name in names if (bare := name.strip().strip("\"'"))]):
        raise ValueError(f"{text!r} lists no genes")
    return names
