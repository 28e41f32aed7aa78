# Plausible bugs, at least one in each method and each metric, for calibrate_regression.py to plant in turn.
# They were chosen before the gate's data and rules. Each is: a file under hcbench/, its text, and the replacement.
# Add to them, and follow the code when it moves; do not drop one because it gets through.

# Our methods.
"linkage: a merged mean ignores the clusters' sizes":
  - methods/linkage/clusters.py
  - "share = size[b] / (size[a] + size[b])"
  - "share = 0.5"
"linkage: complete is computed as weighted":
  - methods/linkage/exact.py
  - "    if rows.n == 1:\n"
  - "    method = 'weighted' if method == 'complete' else method\n    if rows.n == 1:\n"
"linkage: gaps are read as zeros":
  - methods/linkage/exact.py
  - "rows = prepare(X, metric"
  - "rows = prepare(np.nan_to_num(X), metric"
"linkage: Ward's heights lack their square root":
  - methods/linkage/exact.py
  - "np.sqrt(clusters.height) * unit"
  - "clusters.height * unit"
"linkage: centroid merges are sorted by height":
  - methods/linkage/exact.py
  - "sort=False"
  - "sort=method == 'centroid'"
"leaf order: the heuristic takes over above 1,000 rows":
  - methods/ordering/__init__.py
  - "    _check_tree(tree)\n    check_choice"
  - "    _check_tree(tree)\n    optimal = optimal and tree.n_leaves <= 1000\n    check_choice"
"fast_linkage: the search looks in one cell":
  - methods/fast_linkage/approximate.py
  - "n_probes=effort"
  - "n_probes=1"
"fast_linkage: filled gaps are taken for values":
  - methods/fast_linkage/stand_ins.py
  - "_gaps(rows, points, unit) if rows.has_gaps else NO_GAPS"
  - "NO_GAPS"
"graph_linkage: only mutual neighbours are joined":
  - methods/graph_linkage/graph.py
  - "directed.maximum(directed.T.tocsr())"
  - "directed.minimum(directed.T.tocsr())"
"graph_linkage: the approximate search compares a tenth of the rows that it should":
  - methods/graph_linkage/neighbours.py
  - "_COMPARED = 4096"
  - "_COMPARED = 409"
"find_modules: chance shuffles genes, not their values":
  - methods/modules/api.py
  - "rng.permuted(points, axis=1)"
  - "rng.permutation(points, axis=1)"
"kary: the permutation test's level is reversed":
  - methods/kary/__init__.py
  - "PermutationTest(rows, alpha,"
  - "PermutationTest(rows, 1 - alpha,"
"tsplit: the second principal axis is used":
  - methods/tsplit/axis.py
  - "vectors[i, len(leading) - 1]"
  - "vectors[i, max(len(leading) - 2, 0)]"
"tsplit: the buffer zone is ignored":
  - methods/tsplit/options.py
  - '1.0 if buffer is None else check_fraction("buffer", buffer)'
  - "1.0"
"tsplit: a large node's scatter skips the last rows":
  - methods/tsplit/axis.py
  - "for lo in range(0, len(rows), _BLOCK):"
  - "for lo in range(0, max(len(rows) - _BLOCK, 1), _BLOCK):"
"happieclust: no pivots":
  - methods/happieclust/method.py
  - "if n_pivots and wanted and"
  - "if False and wanted and"
"happieclust: the random pairs all come from the first rows":
  - methods/happieclust/pairs.py
  - "random_subset(n * (n - 1) // 2 - len(chosen), n_pairs - len(chosen), rng)"
  - "np.arange(n_pairs - len(chosen))"
"bhc: the prior lacks its gamma function":
  - methods/bhc/merging.py
  - "math.log(alpha) + gammaln(np.arange(n + 1.0))"
  - "math.log(alpha) + np.zeros(n + 1)"
"bhc: a value on the upper edge goes down":
  - methods/bhc/discretise.py
  - "(genes >= bounds[:, 2:3])"
  - "(genes > bounds[:, 2:3])"
"mitree_k: the cores are not refined":
  - methods/mitree/partition.py
  - "CORE_PERCENTS = (50, 80, 90, 95)"
  - "CORE_PERCENTS = (50,)"
"threads: results come back in the order of finishing":
  - core/parallel.py
  - "results[index] = function(tasks[index])"
  - "value = function(tasks[index]); results[next((i for i, r in enumerate(results) if r is None), index)] = value"

# The rivals' wrappers.
"kmeans: one start, whatever is asked":
  - methods/baselines/k_means.py
  - '1 if init == "tavazoie" else n_init'
  - "1"
"bisecting_kmeans: the metric is ignored":
  - methods/baselines/bisecting.py
  - "points_under(X, metric,"
  - "points_under(X, 'euclidean',"
"som: a tenth of the training":
  - methods/baselines/kohonen.py
  - "_SOM_STEPS_PER_NODE = 500"
  - "_SOM_STEPS_PER_NODE = 50"
"scipy_linkage: the order is not asked for":
  - methods/baselines/scipy_tree.py
  - "optimal_ordering=order"
  - "optimal_ordering=False"
"leiden: the weights are left out":
  - methods/baselines/communities.py
  - '"modularity", "weight",'
  - '"modularity", None,'
"spectral: the library's default affinity":
  - methods/baselines/spectral_cut.py
  - 'affinity="nearest_neighbors", '
  - ""
"gaussian_mixture: always diagonal":
  - methods/baselines/mixture.py
  - "covariance_type=covariance"
  - "covariance_type='diag'"
"hdbscan: noise becomes a cluster":
  - methods/baselines/density.py
  - "labels=labels.astype(np.int64)"
  - "labels=labels.astype(np.int64) + 1"
"paris: the graph loses its weights":
  - methods/baselines/paris_tree.py
  - "graph = shared_neighbours(points, n_neighbours)"
  - "graph = shared_neighbours(points, n_neighbours).sign()"
"genie: the threshold is reversed":
  - methods/baselines/genie_tree.py
  - "gini_threshold=check_fraction"
  - "gini_threshold=1 - check_fraction"
"ica: only positive loadings count":
  - methods/baselines/independent.py
  - "np.abs(model.fit_transform(points))"
  - "model.fit_transform(points)"
"wgcna: grey becomes a module":
  - methods/baselines/wgcna.R
  - "found$colors - 1"
  - "found$colors"
"dynamic_tree_cut: complete linkage":
  - methods/baselines/dynamic_tree_cut.R
  - '"average"'
  - '"complete"'
"random: the labels are not shuffled":
  - methods/baselines/chance.py
  - "np.random.default_rng(seed).permutation(n)"
  - "np.arange(n)"

# The metrics.
"adjusted_rand: no correction for chance":
  - metrics/partitions.py
  - "2 * (both * total - first * second) / ((first + second) * total - 2 * first * second)"
  - "1 - (first + second - 2 * both) / total"
"linear_assignment: the spare weights are counted":
  - metrics/partitions.py
  - "graph[matched].sum() - n_classes"
  - "graph[matched].sum()"
"nmi: over the entropy of the clusters":
  - metrics/partitions.py
  - "shared, of_truth, _ = _information"
  - "shared, _, of_truth = _information"
"symmetric_nmi: the geometric mean":
  - metrics/partitions.py
  - "2 * shared / (of_truth + of_labels)"
  - "shared / (math.sqrt(of_truth * of_labels) or 1)"
"dendrogram_purity, at each level: weighted by leaves":
  - metrics/purity.py
  - 'weighting: str = "pairs"'
  - 'weighting: str = "leaves"'
"module_score: the arithmetic mean":
  - metrics/modules.py
  - "2 * recovery * relevance / (recovery + relevance)"
  - "(recovery + relevance) / 2"
"coverage: a gene in two modules counts twice":
  - metrics/modules.py
  - 'len(np.unique(_membership(found, check_int("n_rows", n_rows, 1)).indices))'
  - "len(_membership(found, n_rows).indices)"
"enriched_terms: no correction for many tests":
  - metrics/modules.py
  - 'len(term_sizes), "benjamini_hochberg")'
  - 'len(term_sizes), "none")'
"stability: noise counts as one cluster":
  - study/scoring/scorer.py
  - "*map(_noise_apart, pair)"
  - "*(side + 1 for side in pair)"
"cut_agreement: the tree is compared with itself":
  - study/scoring/scorer.py
  - "(self._exact, tree)))"
  - "(tree, tree)))"
"jdr: a k-ary node counts as one merge":
  - metrics/joining.py
  - "((np.diff(tree.offsets) - 1) * distances).sum()"
  - "distances.sum()"
"subtree_conservation: Jaccard's index":
  - metrics/conservation.py
  - "best_matches(exact_tree, tree, nodes, jaccard=False)"
  - "best_matches(exact_tree, tree, nodes, jaccard=True)"
"go50: the threshold of go25":
  - metrics/enrichment.py
  - "threshold=threshold), 0.5)"
  - "threshold=threshold), 0.25)"
"go25: keeps a quarter, not loses one":
  - metrics/enrichment.py
  - "threshold=threshold), 0.25)"
  - "threshold=threshold), 0.75)"
"order_cost: the last pair is left out":
  - metrics/order.py
  - "rows.pairs(indices[:-1], indices[1:])"
  - "rows.pairs(indices[:-2], indices[1:-1])"
"neighbour_recovery: the cycle's ends are no neighbours":
  - metrics/order.py
  - "(steps == 1) | ((steps == n - 1) & cyclic)"
  - "steps == 1"
