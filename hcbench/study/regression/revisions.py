"""Revisions of the git repository in which the gate is run. The work tree is never touched."""

import io
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from hcbench.core.digest import is_installed
from hcbench.study.regression.probes import Code

EDITS = "+edits"
#: A commit that touches nothing else cannot change a result.
_NO_CODE = ("*.md", "docs", "tests", "results")


def _git(*arguments: str) -> bytes:
    try:
        command = ["git", "--no-optional-locks", *arguments]
        return subprocess.run(command, capture_output=True, check=True).stdout
    except subprocess.CalledProcessError as error:
        raise ValueError(f"git {arguments[0]}: {error.stderr.decode(errors='replace').strip()}") from None
    except OSError as error:
        raise ValueError(f"git cannot be run: {error.strerror}") from None


def _said(*arguments: str) -> str:
    """What git answers, or "" if it cannot."""
    try:
        return _git(*arguments).decode(errors="replace").strip()
    except ValueError:
        return ""


def commit_of(revision: str) -> str:
    """The full name of a commit, or "" if this repository has none such."""
    return _said("rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}")


def described(commit: str) -> tuple[str, str]:
    """A commit's date and title."""
    date, _, title = _said("log", "-1", "--format=%cI %s", commit).partition(" ")
    return date, title


def is_ancestor(older: str, newer: str) -> bool:
    return _said("merge-base", older, newer) == older


def is_tracked(file: Path) -> bool:
    return bool(_said("ls-files", "--", str(file)))


def present_revision(files: Iterable[Path] = ()) -> str:
    """The commit that is checked out, marked if code has changed since or it lacks these files; or ""."""
    commit = commit_of("HEAD")
    edited = _said("status", "--porcelain", "--untracked-files=no", "--", ":/", *_excluded())
    return commit and commit + EDITS * bool(edited or not all(map(is_tracked, files)))


def revision_behind(recorded: str, table: Path) -> str:
    """The commit that made a stored table, or "".

    If the code was not committed then, or was rebased since, it is the commit that brought the table.
    """
    if len(recorded) >= 40 and not recorded.endswith(EDITS) and (commit := commit_of(recorded)):
        return commit
    # A shallow clone's first commit seems to have brought every file.
    if _said("rev-parse", "--is-shallow-repository") != "false" or _said(
        "status", "--porcelain", "--", str(table)
    ):
        return ""
    return _said("log", "-1", "--format=%H", "--", str(table))


def commits_in(wanted: Iterable[str]) -> list[str]:
    """Each named revision; and for ``A..B``, A and then each commit up to B that may change a result."""
    commits = []
    for name in wanted:
        first, dots, last = name.partition("..")
        ends = [commit_of(end or "HEAD") for end in (first, last)[: 1 + bool(dots)]]
        if not all(ends):
            raise ValueError(f"{name} is no revision of this repository, nor a range of them")
        between = ("rev-list", "--reverse", "--first-parent", "..".join(ends), "--", ":/", *_excluded())
        commits += [ends[0], *(_git(*between).decode().split() if dots else ())]
    return list(dict.fromkeys(commits))


def _excluded() -> list[str]:
    return [f":(top,exclude){pattern}" for pattern in _NO_CODE]


def repository() -> Path:
    return Path(_said("rev-parse", "--show-toplevel"))


@contextmanager
def checkout(revision: str, data: Iterable[Path] = (), *, of_hcbench: bool = True) -> Iterator[Code]:
    """A temporary copy of a revision. Of ``data``, what it does not hold is linked in."""
    if not (commit := commit_of(revision)):
        raise ValueError(f"{revision} is neither a results folder nor a git revision")
    root = repository()
    with tempfile.TemporaryDirectory(prefix="hcbench-") as temporary:
        try:
            with tarfile.open(fileobj=io.BytesIO(_git("-C", str(root), "archive", commit))) as files:
                files.extraction_filter = getattr(tarfile, "data_filter", None)  # new in Python 3.11.4
                files.errorlevel = 0  # a link that leads out of the repository is left out
                files.extractall(temporary)
        except tarfile.TarError as error:
            raise ValueError(f"revision {commit[:7]} cannot be unpacked: {error}") from None

        def copies(paths: Iterable[Path]) -> dict[Path, Path]:
            found = (path.parent.resolve() / path.name for path in map(Path.absolute, paths))
            inside = (path for path in found if path.is_relative_to(root) and not is_installed(path))
            return {path: Path(temporary, path.relative_to(root)) for path in inside}

        for file, copy in copies(data).items():
            if not copy.exists():
                copy.parent.mkdir(parents=True, exist_ok=True)
                copy.symlink_to(file)
        folders = copies([Path.cwd(), *map(Path, sys.path), root])
        folders[Path.cwd()].mkdir(parents=True, exist_ok=True)
        code = Code(
            str(folders[Path.cwd()]), tuple(map(str, folders.values())), temporary, tuple(map(str, folders))
        )
        if of_hcbench and not hcbench_in(code):  # or this code would be compared with itself
            raise ValueError(f"revision {revision} of this repository does not hold hcbench")
        yield code


def hcbench_in(code: Code) -> Path | None:
    """The folder of a checkout that holds the package."""
    return next((Path(each) for each in code.imports if Path(each, "hcbench", "__init__.py").exists()), None)
