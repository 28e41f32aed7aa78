"""Digests of source code that follow imports.

Neither numba's cache nor Snakemake notices an edit to an imported module. Both are therefore keyed
by a digest of a module and of everything of its own project that it imports.
"""

import ast
import hashlib
import importlib.util
from collections.abc import Iterator
from functools import cache
from pathlib import Path


def source_digest(*modules: str) -> str:
    """Digest of the modules and their imports, blind to comments, docstrings and layout."""
    seen: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen[name], imports = _scan(name)
            waiting.extend(imports)
    return hashlib.sha256(repr(sorted(seen.items())).encode()).hexdigest()[:16]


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
def _scan(name: str) -> tuple[str, tuple[str, ...]]:
    path = module_file(name)
    if path is None:
        return "", ()
    tree = ast.parse(path.read_bytes())
    package = name if path.name == "__init__.py" else name.rpartition(".")[0]
    imports: list[str] = []
    for node in _statements(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node, False):
            del node.body[0]
        elif isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imports += _imported_from(node, package)
    own = tuple(other for other in imports if _is_own(other, name, path))
    return hashlib.sha256(ast.dump(tree).encode()).hexdigest(), own


def _statements(tree: ast.Module) -> Iterator[ast.AST]:
    """Every statement; skipping expressions makes this several times faster than ``ast.walk``."""
    waiting: list[ast.AST] = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        for field in ("body", "orelse", "finalbody", "handlers", "cases"):
            waiting.extend(getattr(node, field, ()))


def _imported_from(node: ast.ImportFrom, package: str) -> list[str]:
    base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
    members = [f"{base}.{alias.name}" for alias in node.names]
    return [member if module_file(member) else base for member in members]


def _is_own(other: str, name: str, path: Path) -> bool:
    """Whether ``other`` is hcbench's, or of the same package as ``name``, or a user's code beside that."""
    top = other.partition(".")[0]
    if top in ("hcbench", name.partition(".")[0]):
        return True
    root = path.parents[name.count(".") + (path.name == "__init__.py")]
    beside = (root / f"{top}.py").is_file() or (root / top).is_dir()
    return beside and not name.startswith("hcbench") and not is_installed(path)


def is_installed(path: Path) -> bool:
    """Whether a file belongs to an installed library, rather than to code that a user edits."""
    return bool({"site-packages", "dist-packages"} & set(path.parts))
