"""The speed targets, and the verdict on each, computed from the table of timings."""

import operator
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hcbench.study.speed.case import OURS
from hcbench.study.speed.cases import CASES, EXACT, FINER, FIRST_RUN, LEIDEN, PANDAS, SEABORN, SHAPES, WGCNA
from hcbench.study.speed.linkage_cases import GENIE, GRAM, VECTOR

_RELATIONS = {"at least": operator.ge, "at most": operator.le, "over": operator.gt, "under": operator.lt}


class Timings:
    """One case's figures at its full size. Whatever was not measured is NaN."""

    def __init__(self, table: pd.DataFrame, case: str) -> None:
        self._table = table
        rows = table[table["case"] == case]
        self.size, self.threads = rows["size"].max(), rows["threads"].max()
        self._ok = rows[rows["status"] == "ok"]

    def of(self, case: str) -> "Timings":
        return Timings(self._table, case)

    def _median(self, column: str, who: str, size: int, threads: int) -> float:
        rows = self._ok
        values = rows.loc[
            (rows["contender"] == who) & (rows["size"] == size) & (rows["threads"] == threads), column
        ]
        return float(values.dropna().median())

    def seconds(self, who: str = OURS) -> float:
        return self._median("seconds", who, self.size, self.threads)

    def peak_mb(self, who: str = OURS) -> float:
        return self._median("peak_mb", who, self.size, self.threads)

    def figure(self, who: str = OURS) -> float:
        return self._median("figure", who, self.size, self.threads)

    def lead_over(self, *peers: str, who: str = OURS) -> float:
        """How many times as fast as the fastest of these peers, all of which must have run."""
        return float(np.min([self.seconds(peer) for peer in peers])) / self.seconds(who)

    def second_core(self, who: str = OURS) -> float:
        """The gain from the second thread, at the size at which one thread was timed."""
        size = self._ok.loc[(self._ok["contender"] == who) & (self._ok["threads"] == 1), "size"].max()
        one, two = (self._median("seconds", who, size, threads) for threads in (1, 2))
        return one / two

    def growth(self, who: str = OURS, law: Callable[[float], float] = lambda n: 1.0) -> float:
        """The time at the largest size over that at the smallest, in units of ``law``'s growth."""
        least = self._ok["size"].min()
        grown = self.seconds(who) / self._median("seconds", who, least, self.threads)
        return grown / (law(self.size) / law(least))

    def exponent(self, who: str = OURS) -> float:
        span = self.size / self._ok["size"].min()
        return float(np.log(self.growth(who)) / np.log(span)) if span > 1 else np.nan


@dataclass(frozen=True)
class Target:
    """``value`` must be ``relation`` ``bound``, and the answers of ``who`` must pass their checks."""

    case: str
    quantity: str
    relation: str
    bound: float
    unit: str
    value: Callable[[Timings], float]
    who: str = OURS


def _named(who: str, quantity: str) -> str:
    return quantity if who == OURS else f"{who}: {quantity}"


def _lead(case: str, bound: float, *peers: str, who: str = OURS, relation: str = "at least") -> Target:
    quantity = _named(who, "speed against " + " and ".join(peers))
    return Target(case, quantity, relation, bound, "x", lambda t: t.lead_over(*peers, who=who), who)


def _memory(case: str, megabytes: float) -> Target:
    return Target(case, "memory beyond the input", "under", megabytes, " MB", Timings.peak_mb)


def _lag(case: str, bound: float, peer: str, who: str = OURS) -> Target:
    quantity = _named(who, f"time over that of {peer}")
    return Target(case, quantity, "at most", bound, "x", lambda t: 1 / t.lead_over(peer, who=who), who)


def _time(case: str, seconds: float, who: str = OURS) -> Target:
    return Target(case, _named(who, "time"), "under", seconds, " s", lambda t: t.seconds(who), who)


def _second_core(case: str, bound: float, who: str = OURS) -> Target:
    quantity = _named(who, "gain from the second core")
    return Target(case, quantity, "at least", bound, "x", lambda t: t.second_core(who), who)


def _square_memory(case: str, bound: float) -> Target:
    return Target(
        case,
        "memory beyond the input",
        "at most",
        bound,
        " n² bytes",
        lambda t: t.peak_mb() * 1e6 / t.size**2,
    )


def _linear_memory(case: str) -> Target:
    """A tenth of what the distances of 10,000 rows would take, each held once."""
    return Target(case, "memory for each row", "under", 4000, " bytes", lambda t: t.peak_mb() * 1e6 / t.size)


def _start(who: str) -> Target:
    return Target("startup", f"{who}, compiling nothing", "under", 1, " s", lambda t: t.seconds(who), who)


def _tsplit(plain: str, buffered: str) -> tuple[Target, ...]:
    peer = "BisectingKMeans"
    return (
        _lead("tsplit", 1, peer, who=plain, relation="over"),
        _lag("tsplit", 8, peer, buffered),
        _second_core("tsplit", 1.6, buffered),
    )


def _scipy_on_eisen(timings: Timings) -> float:
    return timings.of("order").seconds("SciPy")


TARGETS = (
    _lead("hsmm", 10, GRAM),
    _memory("hsmm", 500),
    _second_core("hsmm", 1.6),
    # These two limits are on the whole job, so the input's 80 and 400 MB are added.
    Target(
        "large", "memory with the input, exact", "under", 2000, " MB", lambda t: t.peak_mb() + t.size * 8e-4
    ),
    _lead("wide_1000", 1, GRAM),
    _lead("wide_100", 1, GRAM),
    _lead("small", 1.5, GRAM, "SciPy"),
    _lead("ward", 5, "fastcluster.linkage", VECTOR),
    *(_lead(method, 2, GRAM) for method in ("single", "complete", "average", "weighted")),
    *(_square_memory(case, 4.7) for case in ("complete", "average", "weighted", "gaps_large")),
    _lead("single_10", 1.5, GENIE),
    _lead("single_2", 0.5, GENIE),
    _lead("centroid", 1.5, VECTOR),
    *(_linear_memory(case) for case in ("single", "single_10", "centroid", "median")),
    _lead("gaps", 10, "Bio.Cluster"),
    _lead("order", 3, "R seriation"),
    _lead("order", 115, "SciPy"),
    Target(
        "order_hsmm",
        "time over SciPy's for Eisen",
        "at most",
        5,
        "x",
        lambda t: t.seconds() / _scipy_on_eisen(t),
    ),
    _square_memory("order_hsmm", 6),
    _second_core("order_hsmm", 1.5),
    Target(
        "kary",
        "k = 4, ordered: speed against SciPy's binary ordering alone",
        "at least",
        5,
        "x",
        lambda t: _scipy_on_eisen(t) / t.seconds("k = 4, ordered"),
        "k = 4, ordered",
    ),
    Target(
        "kary",
        "k = 4: growth over that of n² log n",
        "at most",
        1,
        "x",
        lambda t: t.growth("k = 4", lambda n: n * n * np.log(n)),
        "k = 4",
    ),
    _time("kary", 60, "k = 8, ordered"),
    _time("bhc", 0.1),
    _time("bhc_search", 60),
    *_tsplit("no buffer", "buffer"),
    *_tsplit(f"no buffer{FINER}", f"buffer{FINER}"),
    _lead("refine", 1, "k-means++ x 10", relation="over"),
    Target(
        "happieclust", "exponent of time in the number of distances", "at most", 1.2, "", Timings.exponent
    ),
    Target("happieclust", "share of the similarity join", "under", 100 / 3, "%", lambda t: 100 * t.figure()),
    _lead("mitree", 1, "kmedoids.fasterpam", relation="over"),
    _lead("fast_linkage", 4, EXACT),
    Target("fast_linkage", "JDR", "at least", 0.98, "", Timings.figure),
    Target("million", "memory with the input", "under", 4000, " MB", lambda t: t.peak_mb() + t.size * 4e-4),
    Target("million", "time over that of 100,000 rows", "at most", 15, "x", Timings.growth),
    _lead("graph", 2, LEIDEN),
    Target(
        "graph_million",
        "memory with the input",
        "under",
        6000,
        " MB",
        lambda t: t.peak_mb() + t.size * 2.4e-4,
    ),
    _lead("modules", 20, WGCNA),
    _time("modules_genome", 60),
    _memory("modules_genome", 2000),
    *(_lead("tree_scores", 1, f"Higra{suffix}", who=f"purity{suffix}") for suffix in SHAPES.values()),
    *(
        _time(case, 2, score + suffix)
        for case, score in (
            ("tree_scores", "JDR"),
            ("tree_scores", "conservation"),
            ("enrichment", "enrichment"),
        )
        for suffix in SHAPES.values()
    ),
    _lag("reading", 1.5, PANDAS),
    Target(
        "reading",
        f"processor time over that of {PANDAS}",
        "at most",
        1.5,
        "x",
        lambda t: t.figure() / t.figure(PANDAS),
    ),
    _lag("command", 1.3, SEABORN),
    _lag("command", 5, SEABORN, FIRST_RUN),
    Target("cells", "processor time", "at most", 15, " s", Timings.figure),
    Target("drawing", "time over that of a tenth of the rows", "at most", 1.5, "x", Timings.growth),
    _start("import hcbench"),
    _start("hcbench --help"),
    Target(
        "startup",
        "hcbench cluster of 500 x 20, second run: share of imports",
        "under",
        50,
        "%",
        lambda t: 100 * t.figure("hcbench cluster"),
        "hcbench cluster",
    ),
)


def judge(table: pd.DataFrame) -> pd.DataFrame:
    """Return each target beside its measurement, with a verdict.

    The verdict is "met", "missed", "not measured", or "not judged" for a quick run's sizes.
    A wrong answer or a failure of ours is a miss, however fast.
    """
    rows = []
    for target in TARGETS:
        value = float(target.value(Timings(table, target.case)))
        verdict, note = _verdict(target, value, table[table["case"] == target.case])
        rows.append(
            {
                "case": target.case,
                "job": CASES[target.case].title,
                "quantity": target.quantity,
                "target": f"{target.relation} {_number(target.bound)}{target.unit}",
                "measured": "" if np.isnan(value) else f"{_number(value)}{target.unit}",
                "value": value,
                "bound": float(target.bound),
                "verdict": verdict,
                "note": note,
            }
        )
    return pd.DataFrame(rows)


def _verdict(target: Target, value: float, rows: pd.DataFrame) -> tuple[str, str]:
    own = rows[rows["contender"] == target.who]
    if len(failed := own[own["status"].isin(["error", "timeout", "memory"])]):
        return "missed", failed["message"].iloc[0]
    if len(wrong := own[own["agrees"].eq(False).fillna(False)]):
        return "missed", f"at size {wrong['size'].iloc[0]:,}: {wrong['evidence'].iloc[0]}"
    if np.isnan(value):
        return "not measured", "; ".join(rows.loc[rows["status"] != "ok", "message"].unique()) or "not run"
    if rows["quick"].any():
        return "not judged", "a quick run, at small sizes"
    return "met" if _RELATIONS[target.relation](value, target.bound) else "missed", ""


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
