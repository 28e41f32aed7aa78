"""The public names of the MITree-K paper's tests."""

from hcbench.study.stats.anova import duncan, one_way, repeated_measures

__all__ = ["duncan", "one_way", "repeated_measures"]
