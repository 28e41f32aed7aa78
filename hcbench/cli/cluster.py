"""`hcbench cluster`: cluster a file, and write pictures, tables and trees."""

import argparse
import json
import shutil
import sys
import textwrap
from contextlib import nullcontext
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hcbench.analysis.settings import DISPLAYS, IMPUTATIONS, LINKAGES, ORDERS, Preparation, Settings
from hcbench.cli.progress import progress
from hcbench.methods.table import METHODS

if TYPE_CHECKING:
    from hcbench.analysis.job import Job

_READER_OPTIONS = (
    "delimiter",
    "decimal",
    "encoding",
    "header",
    "id_column",
    "annotations",
    "missing",
    "sheet",
)
_AVERAGES = ("mean", "median")
_LISTED = 24  # sizes of clusters in the summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a matrix with genes as rows and samples as columns")
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write")
    add("--overwrite", "--force", action="store_true", help="replace an earlier result in DIR")
    add("-q", "--quiet", action="store_true", help="print no progress and no summary, only notes")

    add = parser.add_argument_group("clustering").add_argument
    add("--method", metavar="NAME", help=f"{', '.join([*METHODS, *LINKAGES])} (default: average)")
    add("--metric", metavar="NAME", help="such as correlation, spearman, cosine or euclidean")
    add("--set", type=_option, action="append", default=[], metavar="NAME=VALUE", help="a method's option")
    add("--seed", type=int, default=0, metavar="N", help="for random methods and the bootstrap")
    add("--order", choices=ORDERS, default="auto", help="leaf order; auto is optimal unless too costly")
    add("--keep-column-order", action="store_true", help="do not cluster the columns, as for a time course")
    add("--tree", type=Path, metavar="FILE", help="score, reorder and cut this tree (GTR or Newick)")
    add("--column-tree", type=Path, metavar="FILE", help="the same for the columns (ATR or Newick)")

    add = parser.add_argument_group("cutting (automatic by default)").add_argument
    add("-k", "--clusters", type=int, metavar="N", help="the number of clusters")
    add("--height", type=float, metavar="H", help="keep the merges at or below this height")
    add("--min-size", type=int, default=1, metavar="N", help="rows of smaller clusters get cluster 0")
    add("--column-clusters", type=int, metavar="N", help="cut the columns' tree too")
    add("--bootstrap", type=int, default=0, metavar="N", help="support for clusters from N resamplings")

    add = parser.add_argument_group("preparation, in this order").add_argument
    add("--min-present", type=float, metavar="SHARE", help="keep rows with this share of values, 0 to 1")
    add("--cpm", action="store_true", help="counts per million")
    add("--log", action="store_true", help="log2, after adding 1 if there are zeros or with --cpm")
    add("--pseudocount", type=float, metavar="X", help="add this instead")
    add("--min-variance", type=float, metavar="X", help="keep rows with at least this variance")
    add("--top", type=int, metavar="N", help="keep the N most variable rows")
    add("--impute", choices=IMPUTATIONS, help="fill missing values")
    add("--centre-columns", choices=_AVERAGES, help="subtract this from each column")
    add("--centre", "--center", choices=_AVERAGES, help="subtract this from each row")
    add("--scale", action="store_true", help="divide each row by its standard deviation")

    add = parser.add_argument_group("annotation and picture").add_argument
    add("--samples", type=Path, metavar="FILE", help="a sample sheet or CLS file, drawn as bars")
    add("--row-labels", type=Path, metavar="FILE", help="classes of the rows, drawn and scored against")
    add("--bar", action="append", metavar="NAME", help="draw only this annotation; may be repeated")
    add("--show", choices=DISPLAYS, default="auto", help="what to colour; does not change the clusters")
    add("--limit", type=float, metavar="X", help="colour from -X to X")
    add("--title", metavar="TEXT", help="default: the file's name")

    add = parser.add_argument_group("enrichment").add_argument
    add("--gene-sets", type=Path, metavar="FILE", help="GMT, or GAF with --ontology")
    add("--ontology", type=Path, metavar="FILE", help="OBO")
    add("--fdr", type=float, default=0.05, metavar="Q", help="false discovery rate (default: 0.05)")
    add("--term-sizes", type=int, nargs=2, default=(3, 500), metavar=("MIN", "MAX"), help="default: 3 500")

    add = parser.add_argument_group("reading, where the file leaves doubt").add_argument
    add("--transpose", action="store_true", help="the file has genes as columns")
    add("--id-column", metavar="NAME", help="the column that names the rows, such as gene symbols")
    add("--missing", action="append", metavar="TEXT", help="another spelling of missing; may be repeated")
    add("--annotations", action="append", metavar="NAME", help="a column that is no sample; may be repeated")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="a character, 'tab' or 'space'")
    add("--decimal", metavar="CHAR", help="the decimal mark")
    add("--encoding", metavar="NAME", help="of all text files, such as cp1250")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a line names the samples")
    add("--sheet", metavar="NAME", help="of a workbook")


def run(args: argparse.Namespace) -> int:
    """Returns 0, or 2 after saying why nothing was written."""
    from hcbench.analysis.job import run_job

    try:
        record = run_job(_job(args), nullcontext if args.quiet else progress)
    except OSError as error:
        return _fail(
            f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
        )
    except (ValueError, MemoryError, ImportError) as error:
        return _fail(str(error) or "there is not enough memory; keep fewer rows with --top")
    except TypeError as error:
        if not args.set:
            raise
        return _fail(f"a value given with --set is of the wrong kind: {error}")
    if not args.quiet:
        for heading, text in _summary(record, args):
            print(_paragraph(heading, text), flush=True)
    for note in record["notes"]:
        print(_paragraph("Note", note), file=sys.stderr)
    return 0


def _fail(message: str) -> int:
    print(f"hcbench cluster: {message}", file=sys.stderr)
    return 2


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    try:
        return name, json.loads({"none": "null"}.get(value.lower(), value.lower()))
    except ValueError:
        try:
            return name, float(value)  # JSON has no ".5"
        except ValueError:
            return name, value


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _job(args: argparse.Namespace) -> "Job":
    from hcbench.analysis.inputs import Files
    from hcbench.analysis.job import Job

    files = Files(
        matrix=args.file,
        reader_options={
            name: value for name in _READER_OPTIONS if (value := getattr(args, name)) is not None
        },
        transpose=args.transpose,
        samples=args.samples,
        row_labels=args.row_labels,
        bars=args.bar,
        tree=args.tree,
        column_tree=args.column_tree,
        gene_sets=args.gene_sets,
        ontology=args.ontology,
    )
    settings = Settings(
        preparation=Preparation(**{step.name: getattr(args, step.name) for step in fields(Preparation)}),
        method=args.method,
        metric=args.metric,
        options=dict(args.set),
        seed=args.seed,
        n_clusters=args.clusters,
        height=args.height,
        min_size=args.min_size,
        bootstrap=args.bootstrap,
        order=args.order,
        cluster_columns=not args.keep_column_order,
        column_clusters=args.column_clusters,
        show=args.show,
        limit=args.limit,
    )
    title = args.file.name if args.title is None else args.title
    return Job(files, settings, args.output, args.overwrite, title, args.fdr, tuple(args.term_sizes))


def _summary(record: dict[str, Any], args: argparse.Namespace) -> list[tuple[str, str]]:
    read, sizes = record["read"], record["cluster_sizes"]
    shape = f"{read['rows']:,} rows x {read['columns']:,} columns, missing values: {read['missing']:,}"
    aside = "; ".join(f"{count:,} ({reason})" for reason, count in record["set_aside"].items())
    clusters = f"{len(sizes):,}, {record['rows']['cut']}. Sizes: {_some(sizes)}"
    if record["unassigned"]:
        clusters += f". {record['unassigned']:,} rows are in smaller groups, and have cluster 0"
    lines = [
        ("Read", f"{args.file} ({read['format']}): {shape}"),
        ("Prepared", ", ".join(record["prepared"])),
        ("Set aside", aside and f"{sum(record['set_aside'].values()):,} rows, in excluded.tsv: {aside}"),
        ("Rows", _axis(record["rows"])),
        ("Columns", _axis(record["columns"])),
        ("Clusters", clusters),
        ("Support", _some([f"{value:.2f}".replace("nan", "-") for value in record["support"] or ()])),
        ("Enriched", record["enrichment"]),
        ("Colours", "" if record["colours"] == "value" else f"{record['colours']} (see --show)"),
        ("Wrote", f"{args.output}: {', '.join(record['written'])}"),
    ]
    return [(heading, text) for heading, text in lines if text]


def _axis(record: dict[str, Any]) -> str:
    parts = [record.get("method"), f"order: {record['order']}" if "order" in record else None]
    parts += [f"{name} {value:.4g}" for name, value in record.get("scores", {}).items()]
    return "; ".join(filter(None, [f"{record['count']:,}", *parts]))


def _some(values: list[Any]) -> str:
    return ", ".join(map(str, values[:_LISTED])) + ", ..." * (len(values) > _LISTED)


def _paragraph(heading: str, text: str) -> str:
    """A heading and its text; wrapped for a terminal, but on one line for a log."""
    if not sys.stdout.isatty():
        return f"{heading:<10} {text}"
    width = max(60, shutil.get_terminal_size().columns)
    return textwrap.fill(text, width, initial_indent=f"{heading:<11}", subsequent_indent=" " * 11)
