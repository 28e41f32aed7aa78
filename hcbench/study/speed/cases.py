"""The table of speed cases."""

from functools import partial

from hcbench.study.speed import checks, inputs, ours, peers
from hcbench.study.speed.case import Case, Contender

OURS = "hcbench"
GRAM = "NumPy Gram + fastcluster"
EXACT = "hcbench, exact"
LEIDEN = "pynndescent + Leiden"
WGCNA = "R WGCNA"
YARDSTICK = "yardstick"
FINER = ", oversplit=8"

_EISEN = (2466, 780, 246)
_HSMM = (16_725, 5_290, 1_672)
# Exact linkage takes another route up to 1,000 rows, so its warm-up and quick run need more.
_PAST_MATRIX = 1100

Ours = partial(Contender, ours=True)
Serial = partial(Contender, threaded=False)
LargeCase = partial(Case, warm_size=_PAST_MATRIX, quick_sizes=(1500, _PAST_MATRIX))


def _gram(method: str = "average", metric: str = "correlation") -> Contender:
    call = partial(peers.gram_fastcluster, method=method, metric=metric)
    # Its two matrices take 12 n^2 bytes: 4.8 GB at this size.
    return Contender(GRAM, call, needs="fastcluster", largest=20_000)


_LINKAGE = (
    LargeCase(
        "hsmm",
        "Average linkage, correlation, HSMM 16,725 x 271",
        partial(inputs.real, name="hsmm"),
        _HSMM,
        (Ours(OURS, ours.linkage, check=checks.exact_average), _gram()),
        patience=14,
    ),
    LargeCase(
        "large",
        "Average linkage, correlation, 100,000 x 100",
        partial(inputs.gaussians, dimensions=100),
        (100_000, 31_600, 10_000),
        (Ours(OURS, ours.linkage, check=checks.exact_average), _gram()),
    ),
    LargeCase(
        "ward",
        "Ward, Euclidean, 20,000 x 50",
        partial(inputs.gaussians, dimensions=50),
        (20_000, 6_320, 2_000),
        (
            Ours(OURS, partial(ours.linkage, method="ward", metric="euclidean"), check=checks.same_heights),
            *(
                Serial(
                    f"fastcluster.{name}", partial(peers.fastcluster_ward, routine=name), needs="fastcluster"
                )
                for name in ("linkage", "linkage_vector")
            ),
        ),
    ),
    *(
        LargeCase(
            method,
            f"{method.capitalize()} linkage, Euclidean, 10,000 x 100",
            partial(inputs.gaussians, dimensions=100),
            (10_000, 3_160, 1_000),
            (
                Ours(
                    OURS, partial(ours.linkage, method=method, metric="euclidean"), check=checks.same_heights
                ),
                _gram(method, "euclidean"),
            ),
        )
        for method in ("single", "complete", "average")
    ),
    Case(
        "gaps",
        "Average linkage with gaps, Eisen 2,466 x 79",
        partial(inputs.real, name="eisen"),
        _EISEN,
        (
            Ours(OURS, ours.linkage, check=checks.same_heights),
            Serial("Bio.Cluster", peers.biopython_average, needs="Bio"),
        ),
    ),
)

_ORDERING = (
    Case(
        "order",
        "Optimal leaf order, Eisen, distances given",
        partial(inputs.tree_of, name="eisen", with_distances=True),
        _EISEN,
        (
            Ours(
                OURS,
                partial(ours.order, data="distances", metric="precomputed"),
                check=checks.least_cost_order,
            ),
            Serial("R seriation", peers.seriation_order, needs="R:seriation"),
            Serial("SciPy", peers.scipy_order),
        ),
    ),
    Case(
        "order_hsmm",
        "Optimal leaf order, HSMM's 16,725 genes",
        partial(inputs.tree_of, name="hsmm", with_distances=False),
        _HSMM,
        (Ours(OURS, partial(ours.order, data="X", metric="correlation"), check=checks.least_cost_order),),
    ),
    Case(
        "kary",
        "k-ary tree, Eisen",
        partial(inputs.real, name="eisen"),
        _EISEN,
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
        (
            Ours(OURS, ours.bhc_pass),
            Serial(YARDSTICK, partial(peers.scipy_average, matrix="noise")),
        ),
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
        (200_000, 63_200, 20_000),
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
            Serial(LEIDEN, peers.pynndescent_leiden, needs="pynndescent"),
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
            Serial(WGCNA, peers.wgcna, needs="R:WGCNA"),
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

_SHAPES = {"bushy": "", "chain": ", chain"}

_AROUND_METHODS = (
    Case(
        "tree_scores",
        "Scores of a 20,000-leaf tree",
        inputs.tree_pairs,
        (20_000, 6_320, 2_000),
        (
            *(
                Ours(name + suffix, partial(score, shape=shape))
                for name, score in (
                    ("purity", ours.purity),
                    ("JDR", ours.jdr),
                    ("conservation", ours.conservation),
                )
                for shape, suffix in _SHAPES.items()
            ),
            Serial("SciPy linkage", peers.scipy_average),
        ),
    ),
    Case(
        "enrichment",
        "GO enrichment of all subtrees, Gasch",
        inputs.annotated,
        (2_993, 946, 299),
        (
            *(
                Ours(f"enrichment{suffix}", partial(ours.enrichment, shape=shape))
                for shape, suffix in _SHAPES.items()
            ),
            Serial("SciPy linkage", peers.scipy_average),
        ),
    ),
    Case(
        "startup",
        "Start-up",
        inputs.small_file,
        (500,),
        tuple(
            Ours(name, call, check=checks.compiled_nothing, threaded=False)
            for name, call in (
                ("import hcbench", ours.start_import),
                ("hcbench --help", ours.start_help),
                ("hcbench cluster", ours.start_cluster),
            )
        ),
        warm_size=500,
        quick_sizes=(500,),
    ),
)

CASES: dict[str, Case] = {
    case.key: case
    for case in (*_LINKAGE, *_ORDERING, *_OTHER_METHODS, *_GRAPHS_AND_MODULES, *_AROUND_METHODS)
}
