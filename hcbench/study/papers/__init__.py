"""Each paper's experiments, figures and claims. A module named in ``KEYS`` exposes ``PAPER``."""

PUBLISHED = ("barjoseph", "tsplit", "mitree", "happieclust", "bhc")
#: Chapters of the same form on hcbench's own methods, whose claims are the targets set for them.
OURS = ("fast_linkage", "refine")
KEYS = (*PUBLISHED, *OURS)
