"""Bayesian hierarchical clustering (Heller and Ghahramani 2005; Savage et al. 2009)."""

from hcbench.methods.bhc.api import bhc

__all__ = ["bhc"]
