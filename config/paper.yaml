# The default study on five seeds, and each paper's experiments at full size with a verdict on its claims.
papers: [barjoseph, tsplit, mitree, happieclust, bhc, fast_linkage, refine]
seeds: [0, 1, 2, 3, 4]
