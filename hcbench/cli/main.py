"""The ``hcbench`` command. Nothing heavy is imported until a subcommand runs."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence

from hcbench.cli import cluster, compare, fetch, plan, run
from hcbench.version import __version__

_COMMANDS = {
    "cluster": (cluster, "cluster your own matrix into a heat map and tables"),
    "fetch": (fetch, "copy a public data set's files into a folder"),
    "plan": (plan, "check a config, count its runs and estimate their time"),
    "compare": (compare, "judge new results against a baseline"),
}


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):  # a name that the terminal cannot show is no reason to fail
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments[:1] == ["run"]:  # all that follows is Snakemake's, --help too
        return run.run(arguments[1:])
    parser = argparse.ArgumentParser(
        prog="hcbench", description="Fast clustering of gene expression, and a study of it."
    )
    parser.add_argument("--version", action="version", version=f"hcbench {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("run", help="run the study in this folder; takes Snakemake's arguments")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        module.add_arguments(command)
        command.set_defaults(handler=module.run)
    args = parser.parse_args(arguments)
    handler = vars(args).pop("handler")
    # Searching the imported libraries for garbage, as they load and at the exit, slows a small run.
    is_whole_process = argv is None and handler is cluster.run
    if is_whole_process:
        gc.set_threshold(1_000_000)
    try:
        return cluster.run(args, is_whole_process) if is_whole_process else handler(args)
    except KeyboardInterrupt:
        return 130
    finally:
        if is_whole_process:
            gc.freeze()
