"""The table of speed cases."""

from functools import partial

import numpy as np

from hcbench.study.speed import checks, commands, inputs, ours, peers
from hcbench.study.speed.case import OURS, Case, Contender, LargeCase, Ours
from hcbench.study.speed.linkage_cases import EISEN, HSMM, LINKAGE

EXACT = "hcbench, exact"
LEIDEN = "pynndescent + Leiden"
WGCNA = "R WGCNA"
SEABORN = "seaborn.clustermap"
PANDAS = "pandas.read_csv"
FINER = ", oversplit=8"
FIRST_RUN = "first run"
SHAPES = {"bushy": "", "chain": ", chain"}

_ORDERING = (
    Case(
        "order",
        "Optimal leaf order, Eisen, distances given",
        partial(inputs.tree_of, name="eisen", with_distances=True),
        EISEN,
        (
            Ours(
                OURS,
                partial(ours.order, data="distances", metric="precomputed"),
                check=checks.least_cost_order,
            ),
            Contender("R seriation", peers.seriation_order, needs="R:seriation", warmed=False),
            Contender("SciPy", peers.scipy_order),
        ),
    ),
    Case(
        "order_hsmm",
        "Optimal leaf order, HSMM's 16,725 genes",
        partial(inputs.tree_of, name="hsmm", with_distances=False),
        HSMM,
        (Ours(OURS, partial(ours.order, data="X", metric="correlation"), check=checks.least_cost_order),),
        patience=20,
        one_thread_below=np.inf,
    ),
    Case(
        "kary",
        "k-ary tree, Eisen",
        partial(inputs.real, name="eisen"),
        EISEN,
        tuple(
            Ours(
                name, partial(ours.kary, k=k, ordered=ordered), check=partial(checks.at_most_k_children, k=k)
            )
            for name, k, ordered in (
                ("k = 4", 4, False),
                ("k = 4, ordered", 4, True),
                ("k = 8, ordered", 8, True),
            )
        ),
    ),
)

_OTHER_METHODS = (
    Case(
        "bhc",
        "BHC, one pass, 880 x 31",
        inputs.levels,
        (880, 278, 88),
        (Ours(OURS, ours.bhc_pass),),
    ),
    Case(
        "bhc_search",
        "BHC with the scale search, 6,000 x 31",
        inputs.levels,
        (6_000, 1_900, 600),
        (Ours(OURS, ours.bhc_search),),
    ),
    LargeCase(
        "tsplit",
        "TSplit, 45 clusters of 100,000 x 30",
        partial(inputs.gaussians, dimensions=30, ratio=0.5),
        (100_000, 31_600, 10_000),
        (
            *(
                Ours(name, call, check=partial(checks.as_accurate, peer="BisectingKMeans"))
                for name, call in (
                    ("no buffer", partial(ours.tsplit, buffer=None)),
                    ("buffer", ours.tsplit),
                    (f"no buffer{FINER}", partial(ours.tsplit, buffer=None, oversplit=8)),
                    (f"buffer{FINER}", partial(ours.tsplit, oversplit=8)),
                )
            ),
            Contender("BisectingKMeans", peers.bisecting_kmeans),
        ),
    ),
    LargeCase(
        "refine",
        "Refined TSplit, 45 clusters of 7,500 x 10",
        partial(inputs.gaussians, dimensions=10, ratio=0.5),
        (7_500, 2_370, 750),
        (
            Ours(
                OURS,
                partial(ours.tsplit, refine=True),
                check=partial(checks.as_accurate, peer="k-means++ x 10"),
            ),
            Contender("k-means++ x 10", peers.kmeans_ten_starts),
        ),
    ),
    Case(
        "happieclust",
        "HappieClust, HSMM, 2,000,000 distances",
        inputs.sampled_distances,
        (2_000_000, 632_000, 200_000),
        (
            Ours(OURS, ours.happieclust, check=partial(checks.near_exact, exact=EXACT)),
            Contender(EXACT, ours.linkage),
        ),
        patience=2,
        warm_size=5_000,
        quick_sizes=(20_000, 5_000),
        unit="distances",
    ),
    Case(
        "mitree",
        "MITree-K, one start, 6,000 genes, K = 50",
        inputs.distance_matrix,
        (6_000, 1_900, 600),
        (
            Ours(OURS, ours.mitree, check=partial(checks.as_tight, peer="kmedoids.fasterpam")),
            Contender("kmedoids.fasterpam", peers.fasterpam, needs="kmedoids"),
        ),
    ),
    LargeCase(
        "fast_linkage",
        "Approximate linkage, correlation, 200,000 x 50",
        partial(inputs.gaussians, dimensions=50),
        (200_000, 20_000),
        (
            Ours(OURS, ours.fast_linkage, check=partial(checks.near_exact, exact=EXACT)),
            Contender(EXACT, ours.linkage),
        ),
    ),
    LargeCase(
        "million",
        "Approximate linkage, correlation, 1,000,000 x 50",
        partial(inputs.gaussians, dimensions=50),
        (1_000_000, 100_000),
        (Ours(OURS, ours.fast_linkage, check=partial(checks.near_exact, exact=EXACT)),),
    ),
)

_GRAPHS_AND_MODULES = (
    Case(
        "graph",
        "Graph linkage, 200,000 x 30",
        partial(inputs.gaussians, dimensions=30),
        (200_000, 20_000),
        (
            Ours(OURS, ours.graph_linkage, check=partial(checks.as_accurate, peer=LEIDEN)),
            Contender(LEIDEN, peers.pynndescent_leiden, needs="pynndescent"),
        ),
        warm_size=5000,
    ),
    Case(
        "graph_million",
        "Graph linkage, 1,000,000 x 30",
        partial(inputs.gaussians, dimensions=30),
        (1_000_000, 100_000),
        (Ours(OURS, ours.graph_linkage),),
    ),
    Case(
        "modules",
        "Gene modules, E. coli 3,923 x 278",
        inputs.regulons,
        (3_923, 392),
        (
            Ours(OURS, ours.find_modules, check=partial(checks.as_good_modules, peer=WGCNA)),
            Contender(WGCNA, peers.wgcna, needs="R:WGCNA", warmed=False),
        ),
    ),
    Case(
        "modules_genome",
        "Gene modules, 20,000 x 200",
        partial(inputs.gaussians, dimensions=200),
        (20_000, 2_000),
        (Ours(OURS, ours.find_modules),),
    ),
)

_SCORES = (
    Case(
        "tree_scores",
        "Scores of a 20,000-leaf tree",
        inputs.tree_pairs,
        (20_000, 2_000),
        (
            *(
                Ours(
                    f"purity{suffix}",
                    partial(ours.purity, shape=shape),
                    check=partial(checks.same_value, peer=f"Higra{suffix}"),
                )
                for shape, suffix in SHAPES.items()
            ),
            *(
                Ours(name + suffix, partial(score, shape=shape))
                for name, score in (("JDR", ours.jdr), ("conservation", ours.conservation))
                for shape, suffix in SHAPES.items()
            ),
            *(
                Contender(
                    f"Higra{suffix}",
                    partial(peers.higra_purity, shape=shape),
                    needs="higra",
                    rival=f"purity{suffix}",
                )
                for shape, suffix in SHAPES.items()
            ),
        ),
    ),
    Case(
        "enrichment",
        "GO enrichment of all subtrees, Gasch",
        inputs.annotated,
        (2_993, 946, 299),
        tuple(
            Ours(f"enrichment{suffix}", partial(ours.enrichment, shape=shape))
            for shape, suffix in SHAPES.items()
        ),
    ),
)

_FILES_AND_COMMAND = (
    *(
        Case(
            key,
            f"Reading a TSV of {n:,} x {columns:,}",
            partial(inputs.long_file, columns=columns),
            (n,),
            (
                Ours(OURS, ours.read_matrix, check=partial(checks.same_table, peer=PANDAS), threaded=False),
                Contender(PANDAS, peers.read_csv),
            ),
            quick_sizes=(400,),
        )
        for key, n, columns in (("reading", 12_000, 1000), ("reading_narrow", 60_000, 12))
    ),
    Case(
        "command",
        "hcbench cluster, whole process, 500 x 12",
        partial(inputs.small_file, columns=12),
        (500,),
        (
            Ours(OURS, commands.cluster, check=checks.whole_result, threaded=False),
            Ours(
                FIRST_RUN,
                partial(commands.cluster, cached=False),
                check=partial(checks.whole_result, cached=False),
                threaded=False,
                warmed=False,
            ),
            Contender(SEABORN, commands.seaborn_clustermap, needs="seaborn"),
        ),
        patience=25,
        warm_size=500,
        quick_sizes=(500,),
    ),
    Case(
        "cells",
        "hcbench cluster, whole process, 2,700 cells from h5ad",
        inputs.cells_file,
        (2_700,),
        (
            Ours(
                OURS,
                commands.cluster_cells,
                check=checks.cells_together,
                needs="h5py",
                threaded=False,
                warmed=False,
            ),
        ),
        quick_sizes=(200,),
        unit="cells",
    ),
    Case(
        "drawing",
        "Heat map and profile plots, five files, 20,000 x 200",
        inputs.clustered,
        (20_000, 2_000),
        (Ours(OURS, ours.draw, check=checks.not_blank, threaded=False),),
    ),
    Case(
        "startup",
        "Start-up",
        partial(inputs.small_file, columns=20),
        (500,),
        tuple(
            Ours(name, call, check=checks.compiled_nothing, threaded=False)
            for name, call in (
                ("import hcbench", commands.start_import),
                ("hcbench --help", commands.start_help),
                ("hcbench cluster", commands.start_cluster),
            )
        ),
        warm_size=500,
        quick_sizes=(500,),
    ),
)

CASES: dict[str, Case] = {
    case.key: case
    for case in (*LINKAGE, *_ORDERING, *_OTHER_METHODS, *_GRAPHS_AND_MODULES, *_SCORES, *_FILES_AND_COMMAND)
}
