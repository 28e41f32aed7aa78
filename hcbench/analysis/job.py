"""From files to a result folder: all that `hcbench cluster` does."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from hcbench.analysis import meaning, outputs
from hcbench.analysis.fitting import make_plan
from hcbench.analysis.folder import check_folder, chosen_files, replacing
from hcbench.analysis.inputs import Files, read_inputs
from hcbench.analysis.pipeline import analyse, check_settings
from hcbench.analysis.record import checksums, describe, write_record
from hcbench.analysis.settings import Settings
from hcbench.analysis.steps import Progress
from hcbench.core.checks import check_fraction, check_int

_FOR_DEVELOPERS = (DeprecationWarning, PendingDeprecationWarning, FutureWarning)


@dataclass(frozen=True)
class Job:
    files: Files
    settings: Settings
    folder: Path
    overwrite: bool = False
    title: str | None = None  # None: the file's name
    fdr: float = 0.05
    term_sizes: Sequence[int] = (3, 500)
    write: Sequence[str] | None = None
    correlations: bool = False


def run_job(
    job: Job, step: Progress, earlier: Mapping[str, Any] | None = None, fork: bool = False
) -> dict[str, Any]:
    """Write the result folder, and return its record. `earlier` is that of a run which this repeats."""
    files, plan = job.files, make_plan(job.settings)
    wanted = chosen_files(job.write, correlations=job.correlations, modules=plan.method == "find_modules")
    check_folder(job.folder, wanted, job.overwrite, files.paths())
    check_settings(job.settings, plan, files.tree is not None, files.column_tree is not None)
    check_fraction("the false discovery rate", job.fdr)
    least, most = job.term_sizes
    check_int("the largest term size", most, check_int("the least term size", least, 1))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        with step(f"Reading {files.matrix.name}"):
            inputs = read_inputs(files, job.settings)
        record: dict[str, Any] = {
            "asked": asdict(job),
            "directory": Path.cwd(),
            "sha256": checksums(files.paths()),
            "read": inputs.record(),
        }
        analysis = analyse(inputs.values, job.settings, rows=inputs.rows, columns=inputs.columns, step=step)
        record |= describe(analysis)
        for side, axis in (("rows", analysis.rows), ("columns", analysis.columns)):
            if (name := inputs.classes[side]) is not None and axis.labels is not None:
                scores = meaning.class_scores(axis, axis.given.annotation(name))
                record[side]["scores"] = record[side].get("scores", {}) | scores
        enrichment = record["enrichment"] = None
        if inputs.gene_sets is not None:
            with step("Testing gene sets"):
                enrichment, record["enrichment"] = meaning.enriched_terms(
                    analysis, inputs.gene_sets, fdr=job.fdr, term_sizes=(least, most)
                )
        # Only now is there anything to tidy up, so a signal ends the long steps at once.
        with replacing(job.folder) as folder:
            title = files.matrix.absolute().name if job.title is None else job.title
            left_out = outputs.write_result(folder, analysis, wanted, enrichment, title, step, fork)
            left_out += [
                f"This result has no {word} to write."
                for word in job.write or ()
                if not any(
                    word.lstrip(".") in (path.name, path.stem, path.suffix[1:])
                    for path in (*folder.iterdir(), Path("settings.json"))
                )
            ]
            notes = [
                *_changes(earlier, record),
                *inputs.notes,
                *analysis.notes,
                *_as_notes(caught),
                *left_out,
            ]
            record["notes"] = list(dict.fromkeys(notes))
            write_record(folder, record)
    return record


def _changes(earlier: Mapping[str, Any] | None, record: Mapping[str, Any]) -> list[str]:
    """Why a repeated run may give another result."""
    if earlier is None:
        return []
    sums, versions = earlier.get("sha256", {}), earlier.get("versions", {})
    notes = [
        f"{path} is not the file that the earlier run read: its checksum differs."
        for path, now in record["sha256"].items()
        if now not in sums.values() and Path(path).name in {Path(known).name for known in sums}
    ]
    if other := [
        f"{name} {versions[name]}"
        for name, now in record["versions"].items()
        if versions.get(name, now) != now
    ]:
        notes.append(f"The earlier run had other versions: {', '.join(other)}.")
    return notes


def _as_notes(caught: list[warnings.WarningMessage]) -> list[str]:
    no_glyph = "The figures' font lacks some characters of the names; the page and the tables have them."
    messages = (
        str(warning.message) for warning in caught if not issubclass(warning.category, _FOR_DEVELOPERS)
    )
    return [no_glyph if "missing from font" in text else text for text in messages]
