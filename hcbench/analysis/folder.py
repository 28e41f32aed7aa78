"""The files of a result folder, and how it is replaced whole or not at all."""

import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from hcbench.core.checks import check_choice

RECORD = "settings.json"
FILES = (
    "heatmap.png", "heatmap.pdf", "heatmap.svg", "heatmap.html", "profiles.png", "profiles.pdf",
    "clusters.tsv", "summary.tsv", "columns.tsv", "enrichment.tsv", "excluded.tsv", "tables.xlsx",
    "rows.nwk", "columns.nwk", "clustered.cdt", "clustered.gtr", "clustered.atr", "clustered.pcl",
    "clustering.npz", RECORD,
)  # fmt: skip
CORRELATIONS = ("correlations.png", "correlations.pdf", "correlations.tsv")
MODULES = ("eigengenes.tsv", "memberships.tsv")
_TREEVIEW = {"clustered.cdt", "clustered.gtr", "clustered.atr"}


def chosen_files(write: Sequence[str] | None, *, correlations: bool, modules: bool) -> set[str]:
    """The files that `write` names in full, or by their start or ending; by default all that apply."""
    offered = {*FILES, *CORRELATIONS * correlations, *MODULES * modules}
    if write is None:
        return offered
    known, chosen = (*FILES, *CORRELATIONS, *MODULES), {RECORD}
    for word in write:
        word = word.lstrip(".")
        if word not in known:
            check_choice(
                "kind of file", word, dict.fromkeys(name.split(".")[i] for i in (0, 1) for name in known)
            )
        chosen |= {name for name in known if word in (name, name.split(".")[0])}
        chosen |= {name for name in offered if name.endswith(f".{word}")}
    if correlations and chosen.isdisjoint(CORRELATIONS):
        chosen.update(CORRELATIONS)
    return chosen | _TREEVIEW if chosen & _TREEVIEW else chosen  # they refer to each other


def check_folder(folder: Path, wanted: Collection[str], overwrite: bool, inputs: Sequence[Path] = ()) -> None:
    """Refuse a folder that cannot be written, or in which writing would destroy an input or a result."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    present = [
        folder / name for name in (*_earlier_files(folder), *sorted(wanted)) if (folder / name).exists()
    ]
    for path in present:
        if any(source.exists() and path.samefile(source) for source in inputs):
            raise ValueError(f"the result would replace its own input, {path}; choose another folder")
    if present and not overwrite:
        raise ValueError(
            f"{folder} already holds a result ({present[0].name}); choose another folder, or pass --overwrite"
        )
    try:
        tempfile.TemporaryFile(dir=next(path for path in (folder, *folder.parents) if path.exists())).close()
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(folder)) from None


def _earlier_files(folder: Path) -> list[str]:
    """The rarer names count only if the record has them, since a user's own file may be called so."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        written = json.loads((folder / RECORD).read_bytes())["written"]
        return [*FILES, *(name for name in (*CORRELATIONS, *MODULES) if name in written)]
    return list(FILES)


@contextmanager
def replacing(folder: Path) -> Iterator[Path]:
    """Yield a place to write. Only on success does it replace the earlier result, all of it."""
    is_new, place, is_moving, pending = not folder.exists(), None, True, []

    def tidy() -> None:
        if place is not None:
            shutil.rmtree(place, ignore_errors=True)
        if is_new and folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()

    def stop(number: int) -> None:
        if is_moving:
            pending.append(number)
        else:
            tidy()
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    with _on_termination(stop):
        try:
            folder.mkdir(parents=True, exist_ok=True)
            place, is_moving = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=folder)), False
            if pending:
                stop(pending[0])
            yield place
            is_moving = True
            for name in _earlier_files(folder):
                (folder / name).unlink(missing_ok=True)
            for path in place.iterdir():
                path.replace(folder / path.name)
        finally:
            tidy()
            is_moving = False
            if pending:
                stop(pending[0])


@contextmanager
def _on_termination(handle: Callable[[int], None]) -> Iterator[None]:
    """Catch the signals that would end the process at once, unless its owner handles them."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    ours = [number for number in numbers if is_main and signal.getsignal(number) is signal.SIG_DFL]
    for number in ours:
        signal.signal(number, lambda number, _: handle(number))
    try:
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)
