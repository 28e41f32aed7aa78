"""The ``hcbench`` command. Nothing heavy is imported until a subcommand runs."""

import argparse
import sys
from collections.abc import Sequence

import hcbench
from hcbench.cli import cluster, compare, fetch, plan, run

_COMMANDS = {
    "cluster": (cluster, "cluster your own matrix into a heat map and tables"),
    "fetch": (fetch, "copy a public data set's files into a folder"),
    "plan": (plan, "check a config, count its runs and estimate their time"),
    "compare": (compare, "judge new results against a baseline"),
}


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments[:1] == ["run"]:  # all that follows is Snakemake's, --help too
        return run.run(arguments[1:])
    parser = argparse.ArgumentParser(
        prog="hcbench", description="Fast clustering of gene expression, and a study of it."
    )
    parser.add_argument("--version", action="version", version=f"hcbench {hcbench.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("run", help="run the study in this folder; takes Snakemake's arguments")
    for name, (module, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=f"{summary.capitalize()}.")
        module.add_arguments(command)
        command.set_defaults(handler=module.run)
    args = parser.parse_args(arguments)
    handler = vars(args).pop("handler")
    try:
        return handler(args)
    except KeyboardInterrupt:
        return 130
