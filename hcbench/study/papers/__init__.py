"""Each paper's experiments, figures and claims. A module named in ``KEYS`` exposes ``PAPER``."""

#: The five papers, then the two chapters on hcbench's own methods.
KEYS = ("barjoseph", "tsplit", "mitree", "happieclust", "bhc", "fast_linkage", "refine")
