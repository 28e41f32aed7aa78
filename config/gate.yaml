# The study of the regression gate: the smoke study, and data on which each method takes the path that it takes in
# earnest. Real sets are used where they are in the cache or a mirror; nothing is downloaded.
offline: true
seeds: [0, 1]
datasets:
  gaussians:
    params: {n_points: 360, dimensions: 10, branching: [4, 3]}
    grid: {ratio: [0.5, 0.8]}
  staircase:
  iris:
  # Enough rows for HappieClust to sample, and for linkage to do without a matrix.
  many: {source: gaussians, seeds: [0], params: {n_points: 3000, dimensions: 30, ratio: 1.0}, relative_scores: approximations}
  flat:  # few columns, for the k-d trees
    {source: gaussians, seeds: [0], params: {n_points: 3000, dimensions: 2, ratio: 0.2}, scores: &few [adjusted_rand, dendrogram_purity]}
  huge:  # beyond the sizes up to which fast_linkage and graph_linkage are exact
    {source: gaussians, seeds: [0], params: {n_points: 21000, dimensions: 12, ratio: 1.0}, scores: *few}
  genes:  # correlations with gaps, gene sets and modules
    {import: "hcbench.study.regression.genes:planted_genes", seeds: [0], impute: true}
  few_genes:
    import: "hcbench.study.regression.genes:planted_genes"
    params: {n_genes: 300, n_modules: 6, gaps: 0}
    seeds: [0]
    resamples: 1
  once:  # WGCNA takes seconds on any input
    {import: "hcbench.study.regression.genes:planted_genes", seeds: [0], params: {n_genes: 150, n_modules: 3}}
  gasch: {n_clusters: 30, seeds: [0], impute: true, relative_scores: approximations}
  golub: {seeds: [0]}  # few long rows
  pbmc68k_reduced: {seeds: [0], prepare: pca, relative_scores: approximations}

variants:
  average:
    method: linkage
    threads: 2
    datasets: &large [gaussians, staircase, iris, few_genes, golub, pbmc68k_reduced, many, genes, gasch]
  average_correlation: {method: linkage, params: {metric: correlation}, threads: 2, datasets: [many]}  # no matrix
  average_ordered: &ordered
    method: linkage
    order: true
    threads: 2
    datasets: &medium [gaussians, staircase, iris, few_genes, golub, pbmc68k_reduced, genes]
  single: {method: linkage, params: {method: single}, threads: 2, datasets: [gaussians, staircase, iris, golub, many, flat, genes]}
  complete: {method: linkage, params: {method: complete}, threads: 2, datasets: *medium}
  ward: {method: linkage, params: {method: ward, metric: euclidean}, threads: 2, datasets: *large}
  weighted: {method: linkage, params: {method: weighted}, threads: 2, datasets: [few_genes, genes]}
  centroid: {method: linkage, params: {method: centroid}, threads: 2, datasets: [many, flat, pbmc68k_reduced]}
  median: {method: linkage, params: {method: median}, threads: 2, datasets: [flat, pbmc68k_reduced]}
  spearman: {method: linkage, params: {metric: spearman}, threads: 2, datasets: [few_genes, golub]}
  fast_linkage: {params: {exact_below: 200}, threads: 2, datasets: *large}
  fast_linkage_default: {method: fast_linkage, threads: 2, datasets: [huge]}
  kary: {threads: 2, datasets: *medium}
  kary_ordered: {<<: *ordered, method: kary, datasets: &small [gaussians, staircase, iris, few_genes, golub]}
  tsplit: {threads: 2, datasets: &points [gaussians, staircase, iris, few_genes, golub, pbmc68k_reduced, many, flat, huge]}
  tsplit_full_tree: {method: tsplit, params: {n_clusters: null}, threads: 2, datasets: *medium}
  tsplit_refined: {method: tsplit, params: {refine: true}, threads: 2, datasets: *points}
  happieclust: {threads: 2, datasets: *large}
  bhc: {params: {quantile: 0.25}, threads: 2, datasets: [gaussians, staircase, iris, few_genes]}
  bhc_samples: {method: bhc, params: {genes: columns}, threads: 2, datasets: [iris]}
  bhc_gaussian: {method: bhc, params: {model: gaussian, sample_size: 100}, threads: 2, datasets: [gaussians, staircase, iris, few_genes]}
  mitree_k: {threads: 2, datasets: *medium}
  mitree_k_squared: {method: mitree_k, params: {metric: squared_correlation}, threads: 2, datasets: [iris]}
  graph_linkage: {threads: 2, datasets: *points}
  graph_linkage_own: {method: graph_linkage, params: {n_clusters: null}, threads: 2, datasets: [many, pbmc68k_reduced]}
  find_modules: {params: {metric: correlation}, threads: 2, datasets: [gaussians, staircase, iris, few_genes, genes, gasch]}
  average_automatic:
    {import: "hcbench.analysis.automatic:average_with_cut", takes_gaps: true, threads: 2, datasets: [genes, pbmc68k_reduced]}

  # The rivals are other people's code, so small data are enough to guard how we call them.
  kmeans_random: {method: kmeans, params: {init: random}, datasets: *small}
  kmeans_plus_plus: {method: kmeans, params: {n_init: 10}, datasets: *small}
  kmeans_tavazoie: {method: kmeans, params: {init: tavazoie}, datasets: *small}
  bisecting_kmeans: {datasets: *small}
  som: {datasets: *small}
  scipy_average: {method: scipy_linkage, datasets: *small}
  scipy_ordered: {method: scipy_linkage, params: {order: true}, datasets: *small}
  fastcluster: {import: "fastcluster:linkage", params: {method: average}, optional: true, datasets: *small}
  genieclust: {import: "genieclust:Genie", optional: true, datasets: *small}
  leiden: {datasets: *small}
  spectral: {datasets: *small}
  gaussian_mixture: {datasets: *small}
  hdbscan: {datasets: [gaussians, staircase, iris]}  # on the others, how a processor sorts ties moves its scores
  paris: {datasets: *small}
  genie: {datasets: *small}
  random: {datasets: *small}
  ica: {params: {n_clusters: 3}, datasets: [gaussians]}
  ica_modules: {method: ica, params: {n_clusters: 6, threshold: 2.0}, datasets: [few_genes]}
  dynamic_tree_cut: {datasets: [few_genes]}
  wgcna: {datasets: [once]}
