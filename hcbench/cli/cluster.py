"""`hcbench cluster`: cluster a file, and write pictures, tables and trees."""

import argparse
import json
import re
import shutil
import sys
import textwrap
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from hcbench.analysis.settings import CUTS, DISPLAYS, IMPUTATIONS, LINKAGES, ORDERS
from hcbench.cli.progress import progress
from hcbench.methods.table import METHODS

_USAGE = "%(prog)s FILE -o DIR [options]\n       %(prog)s --repeat settings.json -o DIR [options]"
_EXAMPLES = """\
* may be repeated

examples:
  %(prog)s expression.tsv -o result
  %(prog)s counts.tsv -o result --min-count 10 --cpm --log --top 2000 \\
      --samples sheet.csv --split-columns treatment --label-genes FOS,JUN
"""
_AVERAGES = ("mean", "median")
_LISTED = 24  # samples, or sizes of clusters, in the summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """An option that is not given is left out of the result, and its destination names a field of the job."""
    parser.argument_default = argparse.SUPPRESS
    parser.usage = _USAGE
    parser.formatter_class = lambda prog: argparse.RawDescriptionHelpFormatter(prog, max_help_position=30)
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("matrix", nargs="?", metavar="FILE", help="a matrix with genes as rows, or a 10x folder")
    add("-o", "--output", dest="folder", type=Path, required=True, metavar="DIR", help="the folder to write")
    add("--overwrite", "--force", action="store_true", help="replace an earlier result in DIR")
    add("--write", type=_words, action="extend", metavar="FILES", help="only these, such as png,clusters.tsv")
    add("--repeat", type=Path, metavar="JSON", help="take all other options from this settings.json")
    add("-q", "--quiet", action="store_true", help="print no progress and no summary, only notes")

    add = parser.add_argument_group("preparation, in this order").add_argument
    add("--min-present", type=float, metavar="SHARE", help="keep rows with this share of values, 0 to 1")
    add("--min-count", type=float, metavar="X", help="keep rows that reach this count ...")
    add("--min-samples", type=int, metavar="N", help="... in this many columns (default: 1)")
    add("--genes", action="append", metavar="LIST", help="keep only these: a file, or A,B,C")
    add("--cpm", action="store_true", help="counts per million")
    add("--log", action="store_true", help="log2; adds 1 if there are zeros or with --cpm")
    add("--pseudocount", type=float, metavar="X", help="add this instead")
    add("--average", action="append", metavar="NAME", help="average columns that share this annotation *")
    add("--min-variance", type=float, metavar="X", help="keep rows with at least this variance")
    add("--top", type=int, metavar="N", help="keep the N most variable rows")
    add("--impute", choices=IMPUTATIONS, metavar="HOW", help=f"fill gaps: {', '.join(IMPUTATIONS)}")
    add("--centre-columns", choices=_AVERAGES, metavar="HOW", help="subtract each column's mean or median")
    add("--centre", "--center", choices=_AVERAGES, metavar="HOW", help="subtract each row's mean or median")
    add("--scale", action="store_true", help="divide each row by its standard deviation")
    add("--components", type=int, metavar="N", help="cluster on N principal components")

    ours = [name for name, method in METHODS.items() if not method.is_baseline and name != "linkage"]
    add = parser.add_argument_group("clustering").add_argument
    add("--method", metavar="NAME", help=f"{', '.join([*LINKAGES, *ours])}, or a baseline (default: average)")
    add("--metric", metavar="NAME", help="correlation, spearman, cosine, euclidean, ...")
    add("--set", type=_option, action="append", metavar="NAME=VALUE", help="an option of the method *")
    add("--seed", type=int, metavar="N", help="for random methods and the bootstrap")
    add("--order", choices=ORDERS, metavar="KIND", help=f"of the leaves: {', '.join(ORDERS)}")
    add("--tree", type=Path, metavar="FILE", help="score, reorder and cut this GTR or Newick tree")

    add = parser.add_argument_group("cutting (automatic by default)").add_argument
    add("-k", "--clusters", dest="n_clusters", type=int, metavar="N", help="the number of clusters")
    add("--height", type=float, metavar="H", help="keep the merges at or below this height")
    add("--min-size", type=int, metavar="N", help="rows of smaller clusters get cluster 0")
    add("--cut", choices=CUTS, metavar="RULE", help=f"the rule: {', '.join(CUTS)}")
    add("--bootstrap", type=int, metavar="N", help="support for clusters from N resamplings")

    add = parser.add_argument_group("samples (NAME is a column of the sample sheet)").add_argument
    add("--samples", type=Path, metavar="FILE", help="a sample sheet or CLS file, drawn as bars")
    add("--split-columns", metavar="NAME", help="set these groups apart, and cluster within")
    add("--order-columns", action="append", metavar="NAME", help="sort by this, and do not cluster *")
    add("--group-order", type=_order, action="append", metavar="NAME=A,B", help="the order of its groups *")
    add(
        "--keep-column-order", dest="cluster_columns", action="store_false", help="do not cluster the columns"
    )
    add("--column-clusters", type=_count, metavar="N", help="cut the columns' tree too; a number or auto")
    add("--column-values", choices=DISPLAYS, metavar="WHAT", help="what to cluster columns on; as for --show")
    add("--column-tree", type=Path, metavar="FILE", help="use this ATR or Newick tree")
    add("--correlations", action="store_true", help="also map the correlations between samples")
    add("--profile-time", metavar="NAME", help="draw the clusters' profiles against this")
    add("--profile-group", metavar="NAME", help="draw a profile for each of these groups")

    add = parser.add_argument_group("picture").add_argument
    add("--label-genes", action="append", metavar="LIST", help="name only these: a file, or A,B,C")
    add("--row-labels", type=Path, metavar="FILE", help="classes of the rows, drawn and scored against")
    add("--bar", dest="bars", action="append", metavar="NAME", help="draw only this annotation *")
    add("--show", choices=DISPLAYS, metavar="WHAT", help=f"to colour: {', '.join(DISPLAYS)}")
    add("--limit", type=float, metavar="X", help="colour from -X to X")
    add("--palette", metavar="COLOURS", help="such as viridis, or navy,white,firebrick")
    add(
        "--colour",
        "--color",
        type=_colours,
        action="append",
        metavar="BAR=COLOURS",
        help="sex=Set2, or sex=f:gold,m:teal *",
    )
    add("--size", type=float, nargs=2, metavar=("W", "H"), help="of the heat map, in inches")
    add("--font-size", type=float, metavar="POINTS", help="default: 8")
    add("--title", metavar="TEXT", help="default: the file's name")

    add = parser.add_argument_group("enrichment").add_argument
    add("--gene-sets", type=Path, metavar="FILE", help="GMT, GMX, GAF, or pairs of term and gene")
    add("--ontology", type=Path, metavar="FILE", help="OBO")
    add("--fdr", type=float, metavar="Q", help="false discovery rate (default: 0.05)")
    add("--term-sizes", type=int, nargs=2, metavar=("MIN", "MAX"), help="default: 3 500")

    add = parser.add_argument_group("reading, where the file leaves doubt").add_argument
    add(
        "--columns",
        action="append",
        metavar="PATTERN",
        help="the samples, such as 'LFQ*'; several may be given",
    )
    add("--annotations", action="append", metavar="NAME", help="a column that is no sample *")
    add("--id-column", metavar="NAME", help="the column that names the rows")
    add("--transpose", action="store_true", help="the file has genes as columns")
    add("--missing", action="append", metavar="TEXT", help="another spelling of missing *")
    add("--keep-rows", action="store_true", help="keep summary rows, decoys and contaminants")
    add("--layer", metavar="NAME", help="of an h5ad file")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="a character, 'tab' or 'space'")
    add("--decimal", metavar="CHAR", help="the decimal mark")
    add("--encoding", metavar="NAME", help="of all text files, such as cp1250")
    add(
        "--header",
        action=argparse.BooleanOptionalAction,
        default=argparse.SUPPRESS,
        help="whether a line names the samples",
    )


def run(args: argparse.Namespace, is_whole_process: bool = False) -> int:
    """Returns 0, or 2 after saying why nothing was written."""
    from hcbench.analysis.beside import can_fork
    from hcbench.analysis.job import run_job
    from hcbench.analysis.request import job_of
    from hcbench.core.jit import sparing_compilation

    quiet = "quiet" in args
    try:
        job, earlier = job_of(vars(args))
        with sparing_compilation():
            record = run_job(
                job, nullcontext if quiet else progress, earlier, is_whole_process and can_fork()
            )
    except OSError as error:
        return _fail(
            f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error)
        )
    except (ValueError, MemoryError, ImportError) as error:
        return _fail(str(error) or "there is not enough memory; keep fewer rows with --top")
    except TypeError as error:
        if "set" not in args and "repeat" not in args:
            raise
        source = "given with --set" if "set" in args else f"in {args.repeat}"
        return _fail(f"a value {source} is of the wrong kind: {error}")
    if not quiet:
        for heading, text in _summary(record):
            print(_paragraph(heading, text), flush=True)
    for note in record["notes"]:
        print(_paragraph("Note", _with_flags(note)), file=sys.stderr)
    return 0


def _fail(message: str) -> int:
    print(f"hcbench cluster: {_with_flags(message)}", file=sys.stderr)
    return 2


def _with_flags(message: str) -> str:
    """The library names its options as Python spells them."""
    add_arguments(parser := argparse.ArgumentParser())
    flags = set(re.findall(r"--[\w-]+", parser.format_help()))

    def spelled(match: re.Match[str]) -> str:
        flag = f"--{match[1].replace('_', '-')}"
        return f"option {flag}" if flag in flags else match[0]

    return re.sub(r"option '(\w+)'", spelled, message)


def _option(text: str) -> tuple[str, Any]:
    name, value = _pair(text)
    try:
        return name, json.loads({"none": "null"}.get(value.lower(), value.lower()))
    except ValueError:
        try:
            return name, float(value)  # JSON has no ".5"
        except ValueError:
            return name, value


def _delimiter(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"{text!r} is not of the form NAME=VALUE")
    return name, value


def _words(text: str) -> list[str]:
    return [word.strip() for word in text.split(",") if word.strip()]


def _order(text: str) -> tuple[str, list[str]]:
    name, groups = _pair(text)
    return name, _words(groups)


def _colours(text: str) -> tuple[str, Any]:
    name, colours = _pair(text)
    # Matplotlib's own "tab:blue" and "xkcd:teal" are colours, not groups.
    pairs = [
        re.fullmatch(r"(?!(?:tab|xkcd):[^:]*$)(.+?):((?:tab:|xkcd:)?[^:]+)", word) for word in _words(colours)
    ]
    return name, {pair[1]: pair[2] for pair in pairs if pair} if all(pairs) else colours


def _count(text: str) -> int | str:
    if text != "auto" and not re.fullmatch(r"-?\d+", text):
        raise argparse.ArgumentTypeError(f"{text!r} is neither a whole number nor auto")
    return text if text == "auto" else int(text)


def _summary(record: dict[str, Any]) -> list[tuple[str, str]]:
    read, sizes = record["read"], record["cluster_sizes"]
    asked, columns = record["asked"], record["columns"]
    shape = f"{read['rows']:,} rows x {read['columns']:,} columns, missing values: {read['missing']:,}"
    aside = "; ".join(f"{count:,} ({reason})" for reason, count in record["set_aside"].items())
    clusters = f"{len(sizes):,}, {record['rows']['cut']}. Sizes: {_some(sizes)}"
    if record["unassigned"]:
        clusters += f". {record['unassigned']:,} rows are in no cluster, which is written as 0"
    listing = ", in excluded.tsv" * ("excluded.tsv" in record["written"])
    groups = f"; {len(columns['sizes'])} clusters of {_some(columns['sizes'])}" if "sizes" in columns else ""
    lines = [
        ("Read", f"{asked['files']['matrix']} ({read['format']}): {shape}"),
        (
            "Samples",
            _some([name if name.isprintable() else repr(name) for name in map(str, read["samples"])]),
        ),
        ("Prepared", ", ".join(record["prepared"])),
        ("Set aside", aside and f"{sum(record['set_aside'].values()):,} rows{listing}: {aside}"),
        ("Rows", _axis(record["rows"])),
        ("Columns", _axis(columns) + groups),
        ("Clusters", clusters),
        ("Support", _some([f"{value:.2f}".replace("nan", "-") for value in record["support"] or ()])),
        ("Enriched", record["enrichment"]),
        ("Colours", "" if record["colours"] == "value" else f"{record['colours']} (see --show)"),
        ("Wrote", f"{asked['folder']}: {', '.join(record['written'])}"),
    ]
    return [(heading, text) for heading, text in lines if text]


def _axis(record: dict[str, Any]) -> str:
    values = f"on each {record['values']}" if record.get("values", "value") != "value" else None
    parts = [record.get("method"), values, f"order: {record['order']}" if "order" in record else None]
    parts += [f"{name} {value:.4g}" for name, value in record.get("scores", {}).items()]
    return "; ".join(filter(None, [f"{record['count']:,}", *parts]))


def _some(values: list[Any]) -> str:
    """Both ends of a long list, since stray columns stand at the ends of a table."""
    if len(values) > _LISTED:
        values = [
            *values[: _LISTED // 3],
            f"... {len(values) - 2 * (_LISTED // 3):,} more ...",
            *values[-(_LISTED // 3) :],
        ]
    return ", ".join(map(str, values))


def _paragraph(heading: str, text: str) -> str:
    """A heading and its text; wrapped for a terminal, but on one line for a log."""
    if not sys.stdout.isatty():
        return f"{heading:<10} {text}"
    width = max(60, shutil.get_terminal_size().columns)
    return textwrap.fill(text, width, initial_indent=f"{heading:<11}", subsequent_indent=" " * 11)
