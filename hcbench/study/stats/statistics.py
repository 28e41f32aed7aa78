"""Comparisons of variants in which the study, not the data set or the run, is the unit of evidence."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special, stats

from hcbench.core.types import Bools, Floats
from hcbench.study.store.records import FAILED

RUN_KEY = ["dataset", "variant", "seed"]
ALPHA = 0.05
#: With fewer studies, a test would rest on the normal distribution alone.
FEWEST_FOR_TEST = 5
_ROUNDING = 1e-12


def score_matrix(
    runs: pd.DataFrame, scores: pd.DataFrame, metric: str, *, higher_is_better: bool
) -> pd.DataFrame:
    """Return one metric as a table of data sets by variants, averaged over seeds.

    A failed run counts as 0 (or as the data set's lowest score, if that is negative); where
    lower is better, as just worse than the data set's worst. NaN marks a pair to which the
    metric does not apply.
    """
    values = scores.loc[scores["metric"] == metric, [*RUN_KEY, "value"]]
    values = values[np.isfinite(values["value"].astype(float))]
    by_dataset = values.groupby("dataset")["value"]
    worst = by_dataset.min().clip(upper=0.0) if higher_is_better else np.nextafter(by_dataset.max(), np.inf)
    failed = runs.loc[runs["status"].isin(FAILED), RUN_KEY]
    # A variant that finishes without this metric (K-means has no tree) is not charged for it.
    finished = set(runs.loc[runs["status"] == "ok", "variant"])
    failed = failed[~failed["variant"].isin(finished - set(values["variant"]))]
    charged = failed.assign(value=failed["dataset"].map(worst).astype(float)).dropna()
    both = pd.concat([values, charged]).drop_duplicates(RUN_KEY, keep="last")
    return both.groupby(["dataset", "variant"])["value"].mean().unstack()


def time_matrix(runs: pd.DataFrame) -> pd.DataFrame:
    """Return mean seconds, data sets by variants; a failed run counts as the slowest there."""
    tried = runs[runs["status"] != "skipped"]
    slowest = tried.groupby("dataset")["seconds"].transform("max")
    seconds = tried["seconds"].where(tried["status"] == "ok", slowest)
    return seconds.groupby([tried["dataset"], tried["variant"]]).mean().unstack()


def by_study(matrix: pd.DataFrame, studies: pd.Series) -> pd.DataFrame:
    """Average the data sets of each study, so that it counts once. ``studies`` is indexed by data set."""
    return matrix.groupby(studies[matrix.index].to_numpy()).mean()


def estimates(matrix: pd.DataFrame, studies: pd.Series) -> pd.DataFrame:
    """Each column's ``mean`` over studies, Student's 95% interval, and the ``p`` of a mean of 0.

    One study gives neither an interval nor a p.
    """
    pooled = by_study(matrix, studies)
    n, mean, error = pooled.count(), pooled.mean(), pooled.sem()
    half = special.stdtrit(n - 1, 1 - ALPHA / 2) * error
    t = (mean / error).mask(mean.abs() < _ROUNDING, 0.0)
    columns = {"mean": mean, "low": mean - half, "high": mean + half, "p": 2 * special.stdtr(n - 1, -t.abs())}
    return pd.DataFrame(columns | {"studies": n, "datasets": matrix.count()})


def holm(p_values: Floats) -> Floats:
    """Return Holm's step-down correction of a family of p-values."""
    order = np.argsort(p_values)
    scaled = p_values[order] * np.arange(len(order), 0, -1)
    corrected = np.empty(len(order))
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1.0)
    return corrected


def paired_differences(
    matrix: pd.DataFrame, reference: str, studies: pd.Series, *, higher_is_better: bool
) -> pd.DataFrame:
    """The `estimates` of each variant minus the reference, on the data sets that both have.

    ``p`` is corrected over the variants that have enough studies. ``wins`` and ``losses`` count studies.
    """
    sign = 1.0 if higher_is_better else -1.0
    paired = matrix.drop(columns=reference).sub(matrix[reference], axis=0).dropna(axis=1, how="all")
    table, gains = estimates(paired, studies), sign * by_study(paired, studies)
    is_tested = table["studies"] >= FEWEST_FOR_TEST
    p = pd.Series(holm(table.loc[is_tested, "p"].to_numpy(float)), table.index[is_tested])
    table = table.assign(p=p, wins=(gains > _ROUNDING).sum(), losses=(gains < -_ROUNDING).sum())
    table["verdict"] = np.select(
        [~is_tested, table["p"] >= ALPHA, sign * table["mean"] > 0],
        ["too few studies", "no clear difference", "better"],
        "worse",
    )
    return table


def standings(matrix: pd.DataFrame, studies: pd.Series, *, higher_is_better: bool) -> pd.DataFrame:
    """The `estimates` of the variants, best first, with each one's ``gap`` to the leader and its ``verdict``.

    Only a variant that has every data set is ``ranked``, and one must. Any other could have had the
    easy ones: it gets no mean, only its gap on the data sets that it has.
    """
    table = estimates(matrix, studies).drop(columns="p").assign(ranked=matrix.notna().all())
    table.loc[~table["ranked"], ["mean", "low", "high"]] = np.nan
    table = table.sort_values("mean", ascending=not higher_is_better, kind="stable")
    paired = paired_differences(matrix, table.index[0], studies, higher_is_better=higher_is_better)
    table = table.assign(gap=paired["mean"], verdict=paired["verdict"])
    ranked, others = table[table["ranked"]], table[~table["ranked"]]
    return pd.concat([ranked, others.sort_values("gap", ascending=not higher_is_better, kind="stable")])


def complete_block(matrix: pd.DataFrame) -> pd.DataFrame:
    """Drop the emptiest variant or data set until no gap is left: ranks need a full table."""
    while matrix.isna().any(axis=None):
        by_dataset, by_variant = matrix.isna().mean(axis=1), matrix.isna().mean(axis=0)
        if by_variant.max() >= by_dataset.max():
            matrix = matrix.drop(columns=by_variant.idxmax())
        else:
            matrix = matrix.drop(index=by_dataset.idxmax())
    return matrix


@dataclass(frozen=True)
class Ranking:
    """Mean ranks (1 is best, sorted), Friedman's p and Nemenyi's critical difference."""

    ranks: pd.Series
    p: float
    critical_difference: float

    def groups(self) -> list[tuple[int, int]]:
        """Return the first and last position of each longest run that is not told apart."""
        ranks = self.ranks.to_numpy()
        if self.p >= ALPHA:  # the post-hoc test is valid only after a significant Friedman test
            return [(0, len(ranks) - 1)]
        reach = np.searchsorted(ranks, ranks + self.critical_difference, side="right") - 1
        return [
            (first, int(last))
            for first, last in enumerate(reach)
            if last > first and (first == 0 or last > reach[first - 1])
        ]


def friedman(block: pd.DataFrame, *, higher_is_better: bool) -> Ranking | None:
    """Rank the variants of a table of studies without gaps; None if either are too few."""
    n, k = block.shape
    if n < FEWEST_FOR_TEST or k < 3:
        return None
    ranks = block.rank(axis=1, ascending=not higher_is_better)
    all_tied = (ranks.nunique(axis=1) == 1).all()
    p = 1.0 if all_tied else stats.friedmanchisquare(*block.to_numpy().T).pvalue
    studentised_range = stats.studentized_range.ppf(1 - ALPHA, k, np.inf)
    critical = studentised_range * np.sqrt(k * (k + 1) / (12 * n))
    return Ranking(ranks.mean().sort_values(kind="stable"), float(p), float(critical))


def undominated(gain: Floats, cost: Floats) -> Bools:
    """Where no other is at least as good in both, and better in one."""
    no_worse = (gain[:, None] >= gain) & (cost[:, None] <= cost)
    return np.asarray(~(no_worse & ~no_worse.T).any(axis=0))
