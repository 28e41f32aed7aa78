"""The public names of the MITree-K paper's tests."""

from hcbench.study.stats.anova import FTest, Ranges, RepeatedMeasures, duncan, one_way, repeated_measures

__all__ = ["FTest", "Ranges", "RepeatedMeasures", "duncan", "one_way", "repeated_measures"]
