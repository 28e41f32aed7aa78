"""Tight modules of genes, leaving out the genes that fit none."""

from hcbench.methods.modules.api import find_modules

__all__ = ["find_modules"]
