"""From files to a result folder: all that `hcbench cluster` does."""

import hashlib
import platform
import warnings
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import hcbench
from hcbench.analysis import meaning, outputs
from hcbench.analysis.fitting import make_plan
from hcbench.analysis.inputs import Files, read_inputs
from hcbench.analysis.pipeline import Progress, analyse, check_settings
from hcbench.analysis.settings import Settings
from hcbench.core.checks import check_fraction, check_int


@dataclass(frozen=True)
class Job:
    files: Files
    settings: Settings
    folder: Path
    overwrite: bool
    title: str
    fdr: float
    term_sizes: tuple[int, int]


def run_job(job: Job, step: Progress) -> dict[str, Any]:
    """Write the result folder, and return its record: what was asked, read, chosen and written."""
    outputs.check_folder(job.folder, job.overwrite, job.files.paths())
    check_settings(job.settings, make_plan(job.settings), job.files.tree is not None)
    check_fraction("the false discovery rate", job.fdr)
    check_int(
        "the largest term size", job.term_sizes[1], check_int("the least term size", job.term_sizes[0], 1)
    )
    with warnings.catch_warnings(record=True) as caught, outputs.replacing(job.folder) as folder:
        warnings.simplefilter("always", UserWarning)
        with step(f"Reading {job.files.matrix.name}"):
            inputs = read_inputs(job.files)
        analysis = analyse(inputs.values, job.settings, rows=inputs.rows, columns=inputs.columns, step=step)
        rows = dict(analysis.rows.record)
        if inputs.classes is not None:
            rows["scores"] = rows.get("scores", {}) | meaning.class_scores(analysis, inputs.classes)
        enrichment = tested = None
        if inputs.gene_sets is not None:
            with step("Testing gene sets"):
                enrichment, tested = meaning.enriched_terms(
                    analysis, inputs.gene_sets, fdr=job.fdr, term_sizes=job.term_sizes
                )
        left_out = outputs.write_result(folder, analysis, inputs, enrichment, job.title, step)
        record = {
            "asked": asdict(job),
            "sha256": {str(path): _sha256(path) for path in job.files.paths()},
            "versions": _versions(),
            "read": {
                "format": inputs.format,
                "rows": inputs.values.shape[0],
                "columns": inputs.values.shape[1],
                "missing": int(inputs.values.isna().to_numpy().sum()),
            },
            "prepared": analysis.prepared,
            "set_aside": analysis.excluded["reason"].value_counts().to_dict(),
            "rows": {"count": len(analysis.rows.kept)} | rows,
            "columns": {"count": len(analysis.columns.kept)} | analysis.columns.record,
            "cluster_sizes": analysis.clusters()["size"].tolist(),
            "unassigned": int((analysis.labels < 0).sum()),
            "support": None if analysis.support is None else analysis.support.round(3).tolist(),
            "colours": analysis.value_name,
            "enrichment": tested,
            "notes": list(dict.fromkeys([*inputs.notes, *analysis.notes, *_as_notes(caught), *left_out])),
            "written": [
                name for name in outputs.FILES if name == "settings.json" or (folder / name).exists()
            ],
        }
        outputs.write_record(folder, record)
    return record


def _as_notes(caught: list[warnings.WarningMessage]) -> list[str]:
    no_glyph = "The figures' font lacks some characters of the names; the page and the tables have them."
    messages = (str(warning.message) for warning in caught)
    return [no_glyph if "missing from font" in text else text for text in messages]


def _sha256(path: Path) -> str | None:
    if not path.is_file():  # a pipe cannot be read twice
        return None
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpy", "scipy", "numba", "scikit-learn")}
    return {"hcbench": hcbench.__version__, "python": platform.python_version()} | libraries
