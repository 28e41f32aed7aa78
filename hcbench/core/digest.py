"""Digests of files, and of source code with all that it imports.

numba's cache does not notice an edit to an imported module, so it is keyed by such a digest, as the
study's results are.
"""

import ast
import hashlib
import importlib.util
import json
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from hcbench.core.resources import cache_dir

_read: dict[Path, tuple[int, ...] | None] = {}


class Scan(NamedTuple):
    """One module's digest, the imports to follow, and the top-level names of the others."""

    digest: str = ""
    followed: tuple[str, ...] = ()
    libraries: tuple[str, ...] = ()


def source_digest(*modules: str) -> str:
    """Digest of the modules and their imports, blind to comments, docstrings and layout."""
    digests = sorted((name, scan.digest) for name, scan in reach(*modules).items())
    return hashlib.sha256(repr(digests).encode()).hexdigest()[:16]


def reach(*modules: str) -> dict[str, Scan]:
    """The modules, and those of hcbench or of a user that they import, directly or not."""
    seen: dict[str, Scan] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen[name] = _scan(name)
            waiting.extend(seen[name].followed)
    return seen


def file_digest(path: str | Path) -> str | None:
    """The sha256 of a file, or None if there is none."""
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (FileNotFoundError, IsADirectoryError, NotADirectoryError):
        return None


def watched(path: Path) -> Path:
    """Note that this process is about to rely on a file's content; see ``edited_since_read``."""
    _read.setdefault(path.absolute(), _last_write(path))
    return path


def edited_since_read() -> list[Path]:
    """The watched files that were written to since, even if the edit was undone."""
    return [path for path, last in _read.items() if _last_write(path) != last]


def _last_write(path: Path) -> tuple[int, ...] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


@cache
def module_file(name: str) -> Path | None:
    """The source file of a module, found without importing it or its parents."""
    top, *rest = name.split(".")
    try:
        spec = importlib.util.find_spec(top)
    except ValueError:
        return None
    if spec is None:
        return None
    if not rest:
        return Path(spec.origin) if spec.origin and spec.origin.endswith(".py") else None
    for folder in spec.submodule_search_locations or ():
        base = Path(folder, *rest)
        for candidate in (base / "__init__.py", base.with_suffix(".py")):
            if candidate.is_file():
                return candidate
    return None


@cache
def _scan(name: str) -> Scan:
    path = module_file(name)
    if path is None:
        return Scan()
    digest, statements = _parsed(path)
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    imports: list[str] = []
    for module, members in statements:
        base = importlib.util.resolve_name(module, package)
        imports += [f"{base}.{each}" if module_file(f"{base}.{each}") else base for each in members] or [base]
    followed = tuple(other for other in imports if _is_followed(other, name))
    libraries = tuple(other.partition(".")[0] for other in imports if other not in followed)
    return Scan(digest, followed, libraries)


def _parsed(path: Path) -> tuple[str, list[tuple[str, list[str]]]]:
    """A file's digest and its imports. Parsing is a third of a short process's time, so they are cached."""
    source = watched(path).read_bytes()
    kept = cache_dir() / "sources" / hashlib.sha256(_own_source() + source).hexdigest()
    with suppress(OSError, ValueError):  # a file that another process is writing is not JSON yet
        digest, imports = json.loads(kept.read_bytes())
        return digest, imports
    tree, imports = ast.parse(source, path), []
    for node in _statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
        elif isinstance(node, ast.Import):
            imports += [(alias.name, []) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports.append(("." * node.level + (node.module or ""), [alias.name for alias in node.names]))
    digest = hashlib.sha256(ast.dump(tree).encode()).hexdigest()
    if kept.parts[0] != "~":
        with suppress(OSError):
            kept.parent.mkdir(parents=True, exist_ok=True)
            kept.write_text(json.dumps([digest, imports]))
    return digest, imports


@cache
def _own_source() -> bytes:
    return sys.version.encode() + Path(__file__).read_bytes()


def _statements(tree: ast.Module) -> Iterator[ast.AST]:
    """Every statement; skipping expressions makes this several times faster than ``ast.walk``."""
    waiting: list[ast.AST] = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        for field in ("body", "orelse", "finalbody", "handlers", "cases"):
            waiting.extend(getattr(node, field, ()))


def _is_followed(other: str, name: str) -> bool:
    """Whether ``other``, which ``name`` imports, is hcbench's or a user's, wherever that lies."""
    if other.partition(".")[0] == "hcbench":
        return True
    source = None if name.partition(".")[0] == "hcbench" else module_file(other)
    return source is not None and not is_installed(source)


def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python or an installed library, rather than to code that a user edits."""
    in_library = bool({"site-packages", "dist-packages"} & set(path.parts))
    return in_library or path.is_relative_to(sysconfig.get_path("stdlib"))
