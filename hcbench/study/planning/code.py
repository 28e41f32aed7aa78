"""All the code behind a result: source with its imports, installed libraries, and files that it reads."""

import importlib.util
import os
import re
import sys
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from hcbench.core.digest import file_digest, is_installed, module_file, reach, source_digest, watched
from hcbench.study.store.records import fingerprint


@cache
def code_digest(*modules: str) -> str:
    """A digest of the modules, of what they import, and of the libraries behind that."""
    tops = _library_names(modules)
    return fingerprint(source_digest(*modules), {top: _library(top) for top in tops}, sys.version_info[:2])


def library_versions(module: str) -> dict[str, str]:
    """The versions of the distributions that a module imports."""
    return {name: version for top in _library_names([module]) for name, version, _ in _owners(top)}


def files_digest(paths: Iterable[str | Path]) -> list[str | None]:
    """The checksums of files, and the names and checksums of the files in folders."""
    digests: list[str | None] = []
    for path in map(Path, paths):
        inside = [file.relative_to(path) for file in sorted(path.rglob("*")) if file.is_file()]
        for name in inside:
            if not any(part.startswith((".", "__pycache__")) for part in name.parts):
                digests += [str(name), _digest_once(path / name)]
        if not path.is_dir():
            digests.append(_digest_once(path))
    return digests


@cache
def users_files(*modules: str) -> list[Path]:
    """The source files that the modules are seen to import, other than hcbench's and libraries'."""
    files = [module_file(name) for name in reach(*modules) if name.partition(".")[0] != "hcbench"]
    return [file.absolute() for file in files if file and not is_installed(file)]


def unforeseen_files(*modules: str) -> list[str]:
    """Users' modules in this process that reading the import statements of ``modules`` does not find."""
    loaded = [
        getattr(module, "__dict__", {}).get("__file__")
        for name, module in list(sys.modules.items())
        if name.partition(".")[0] not in ("hcbench", "__main__", "__mp_main__", "sitecustomize")
    ]
    files = {Path(name).absolute() for name in loaded if isinstance(name, str) and _is_users(name)}
    files -= set(users_files(*modules))
    return [os.path.relpath(file) if file.is_relative_to(Path.cwd()) else str(file) for file in sorted(files)]


@cache
def _is_users(name: str) -> bool:
    return not is_installed(Path(name)) and Path(name).is_file()


@cache
def _digest_once(path: Path) -> str | None:
    return file_digest(watched(path))


def _library_names(modules: Iterable[str]) -> list[str]:
    tops = {top for scan in reach(*modules).values() for top in scan.libraries}
    tops |= {module.partition(".")[0] for module in modules}
    return sorted(tops - sys.stdlib_module_names - {"hcbench"})


@cache
def _library(top: str) -> object:
    """What changes when a library, or one that it requires, is installed anew."""
    found: dict[str, str | None] = {}
    waiting = [name for name, _, _ in _owners(top)]
    while waiting:
        if (name := waiting.pop()) not in found:
            found[name], required = _distribution(name)
            waiting += required
    return _owners(top), found


@cache
def _distribution(name: str) -> tuple[str | None, list[str]]:
    try:
        facts = metadata.metadata(name)
    except metadata.PackageNotFoundError:
        return None, []
    required = [line for line in facts.get_all("Requires-Dist") or () if "extra ==" not in line]
    return facts["Version"], [re.split(r"[^\w.-]", line)[0] for line in required]


@cache
def _owners(top: str) -> list[tuple[str, str, str]]:
    """The name, version and checksums of each distribution that installed this top-level module."""
    spec = importlib.util.find_spec(top)
    places = [spec.origin] if spec and not spec.submodule_search_locations else []
    places += (spec and spec.submodule_search_locations) or []
    owners = []
    # metadata.packages_distributions() would take a second.
    for place in (Path(place) for place in places if place and is_installed(Path(place))):
        mine = re.compile(rf"^{re.escape(place.name)}[/,].*sha256=.*", re.MULTILINE)
        for folder, record in _records(place.parent).items():
            if f"\n{place.name}" in record and (lines := mine.findall(record)):
                name, _, version = folder.stem.partition("-")
                owners.append((name.lower().replace("_", "-"), version, fingerprint(lines)))
        if not owners:  # installed by hand, or by the system
            sources = sorted(place.rglob("*.py")) if place.is_dir() else [place]
            owners.append((top, "unknown", fingerprint(files_digest(sources))))
    return owners


@cache
def _records(folder: Path) -> dict[Path, str]:
    return {path.parent: "\n" + path.read_text("utf-8") for path in sorted(folder.glob("*.dist-info/RECORD"))}
