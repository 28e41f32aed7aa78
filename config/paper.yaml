# Each paper's experiments at full size, with a verdict on its claims, beside the default study.
papers: [barjoseph, tsplit, mitree, happieclust, bhc, fast_linkage, refine]
