"""Find the outputs that Snakemake takes for finished but that must be made again.

Each gets a mark: a file that its rule takes as an input, and that is renewed to make the rule run.
"""

import os
import secrets
import time
from collections.abc import Iterator
from pathlib import Path

from hcbench import datasets
from hcbench.io.atomic import write_text
from hcbench.study.papers import KEYS
from hcbench.study.plan import Study
from hcbench.study.records import FAILED, read_if_whole, size_of, write_json

_RECORDS_TOKEN = ".snakemake/hcbench.json"


def mark_stale_outputs(study: Study) -> list[str]:
    """Mark each such output, and return what to tell the user."""
    stale = dict([*_damaged(study), *_data(study), *_runs(study), *_papers(study)])
    for output in stale:
        write_text(study.paths.mark(output), str(time.time_ns()))  # Snakemake compares the content too
    return list(dict.fromkeys(stale.values()))


def claim_outputs(study: Study) -> None:
    """Note that Snakemake's records in this working folder are the ones that describe these results."""
    token = read_if_whole(_RECORDS_TOKEN) or secrets.token_hex(8)
    for path in (_RECORDS_TOKEN, study.paths.owner):
        write_json(path, token)


def marks(study: Study, *outputs: str) -> list[str]:
    """The marks that these outputs have ever had."""
    return [mark for mark in map(study.paths.mark, outputs) if Path(mark).exists()]


def _damaged(study: Study) -> Iterator[tuple[str, str]]:
    paths = study.paths
    endings = dict.fromkeys([paths.runs_table, paths.scores_table, paths.claims_table], b"PAR1")
    endings[paths.report] = b"</html>"
    records = [*map(paths.data, study.entries), *map(paths.scores, study.entries)]
    records += [*map(paths.batch, study.batches), *map(paths.chapter, KEYS)]
    # Without its records, Snakemake would not notice that code or config has changed.
    is_known = read_if_whole(paths.owner) == read_if_whole(_RECORDS_TOKEN)
    for path in [*endings, *records]:
        if not Path(path).exists():
            continue
        if not (_ends_with(path, endings[path]) if path in endings else read_if_whole(path) is not None):
            yield path, f"{path} is truncated or damaged, and will be made again"
        elif not is_known:
            yield (
                path,
                f"this folder has no record of how {paths.root} was made, so each result will be checked",
            )


def _ends_with(path: str, ending: bytes) -> bool:
    with Path(path).open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - 16))
        return file.read().rstrip().endswith(ending)


def _data(study: Study) -> Iterator[tuple[str, str]]:
    for entry, items in study.entries.items():
        path = study.paths.data(entry)
        stored = read_if_whole(path) or {}
        for data in items:
            for facts in stored.get(data.name, {}).values():
                if "unavailable" in facts:
                    if _worth_trying(study, data.source, data.params):
                        yield path, f"{data.name} was left out last time, and will be tried again"
                    break
                for checksum in filter(None, (facts["matrix"], facts["imputed"])):
                    matrix = study.paths.matrix(checksum)
                    if (size_of(matrix) or 0) <= 8 * facts["rows"] * facts["columns"]:
                        yield path, f"{matrix} is missing or truncated, and will be made again"


def _worth_trying(study: Study, source: str, params: dict[str, object]) -> bool:
    return not study.sources.offline or datasets.is_at_hand(source, sources=study.sources, **params)


def _runs(study: Study) -> Iterator[tuple[str, str]]:
    for batch in study.batches:
        path = study.paths.batch(batch)
        for row in read_if_whole(path) or ():
            stored = study.paths.clustering(row["dataset"], row["variant"], row["seed"])
            if row["status"] == "ok" and size_of(stored) != row["bytes"]:
                yield path, f"{stored} is missing or truncated, and will be made again"
            elif row["status"] in FAILED and study.config["retry_failed"]:
                yield path, f"the failed runs of {row['variant']} will be tried again"


def _papers(study: Study) -> Iterator[tuple[str, str]]:
    for key in KEYS:
        chapter = read_if_whole(study.paths.chapter(key)) or {}
        if any(all(_worth_trying(study, name, {}) for name in names) for names in chapter.get("lacking", [])):
            yield study.paths.chapter(key), f"{key} lacked data last time, and will be tried again"
