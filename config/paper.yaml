# The default study, and each paper's experiments at full size with a verdict on its claims.
papers: [barjoseph, tsplit, mitree, happieclust, bhc, fast_linkage, refine]
