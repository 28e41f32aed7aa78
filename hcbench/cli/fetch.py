"""``hcbench fetch NAME... -o DIR``: copy the files of catalogued data sets into a folder."""

import argparse
import shutil
import sys
from pathlib import Path

from hcbench.cli.progress import progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "The folder can serve as a mirror on a machine without a network."
    parser.add_argument("names", nargs="+", metavar="NAME", help="such as gasch, eisen, golub or cancer")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to fill")


def run(args: argparse.Namespace) -> int:
    """Returns 0, or 2 after saying what could not be had."""
    from hcbench.datasets import Unavailable, catalogue

    try:
        for name, files in [(name, _files_of(name)) for name in args.names]:
            for file in files:
                with progress(f"Fetching {file}"):
                    _copy(file, args.output)
                print(args.output / file)
            print(f"Please cite for {name}: {catalogue.entry(name)['citation']}")
    except (Unavailable, OSError, ValueError) as error:
        print(f"hcbench fetch: {error}", file=sys.stderr)
        return 2
    return 0


def _files_of(name: str) -> list[str]:
    """The set's files, under every choice that it offers."""
    from hcbench.datasets import catalogue

    defaults = catalogue.parameters(name)
    choices = [{key: value} for key, values in catalogue.choices(name).items() for value in values]
    files = [file.name for choice in choices or [{}] for file in catalogue.files_of(name, defaults | choice)]
    if not files:
        raise ValueError(f"the data set {name!r} has no files to fetch")
    return list(dict.fromkeys(files))


def _copy(file: str, folder: Path) -> None:
    from hcbench.datasets import catalogue, fetch_file
    from hcbench.datasets.sources import sha256_of
    from hcbench.io.atomic import atomic_path

    target = folder / file
    if not target.exists():
        source = fetch_file(file)
        with atomic_path(target) as temporary:
            shutil.copyfile(source, temporary)
    elif sha256_of(target) != catalogue.file_named(file).sha256:
        raise ValueError(f"{target} exists with other content; move it, or choose another folder")
