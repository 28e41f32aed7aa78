# The default study, and the default of every key. A key in another config file, or after --config,
# replaces the whole key here. docs/config.md explains them.

results: results
seeds: [0, 1]

datasets:
  gaussians:  # the twelve settings of Wang et al.'s Table 1
    seeds: [0]
    relative_scores: approximations
    grid:
      - {dimensions: 3, ratio: 0.1}
      - {dimensions: 3, ratio: 0.3}
      - {dimensions: 3, ratio: 0.5}
      - {dimensions: 3, ratio: 1.0}
      - {dimensions: 3, ratio: 2.0}
      - {dimensions: 10, ratio: 0.1}
      - {dimensions: 10, ratio: 0.3}
      - {dimensions: 10, ratio: 0.5}
      - {dimensions: 10, ratio: 1.0}
      - {dimensions: 10, ratio: 2.0}
      - {dimensions: 30, ratio: [0.1, 1.0]}
      - {dimensions: 30, ratio: [0.3, 2.0]}
  staircase:  # the 30 genes of Bar-Joseph et al.; they have no classes, so the count only lets methods run
    {seeds: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], impute: true, n_clusters: 5, relative_scores: approximations}
  cancer:  # the 35 tumour sets of de Souto et al.
    seeds: [0]
    prepare: standardised
    resamples: 1
    relative_scores: approximations
    grid:
      name: [
        alizadeh-2000-v1, alizadeh-2000-v2, alizadeh-2000-v3, armstrong-2002-v1, armstrong-2002-v2,
        bhattacharjee-2001, bittner-2000, bredel-2005, chen-2002, chowdary-2006, dyrskjot-2003, garber-2001,
        golub-1999-v1, golub-1999-v2, gordon-2002, khan-2001, laiho-2007, lapointe-2004-v1,
        lapointe-2004-v2, liang-2005, nutt-2003-v1, nutt-2003-v2, nutt-2003-v3, pomeroy-2002-v1,
        pomeroy-2002-v2, ramaswamy-2001, risinger-2003, shipp-2002-v1, singh-2002, su-2001, tomlins-2006-v2,
        tomlins-2006, west-2001, yeoh-2002-v1, yeoh-2002-v2,
      ]
  zeisel: &cells {seeds: [0], prepare: pca, resamples: 1, relative_scores: approximations}
  cbmc: *cells
  pbmc68k_reduced: *cells
  # Genes have no true number of clusters. Against regulons, 300 suits the methods that need one better than 100.
  gasch: {n_clusters: 30, seeds: [0], impute: true, relative_scores: approximations}
  ecoli_precise: {n_clusters: 300, seeds: [0], relative_scores: approximations}
more_datasets: {}

# A variant with `tasks` runs on the data sets of those tasks, and on a user's data of no stated task.
variants:
  average:
    method: linkage
    prepare: null
    title: Average linkage
    description: The classic tree of expression heat maps, on the genes themselves and under the data's own distance.
  average_ordered:
    method: linkage
    order: true
    max_rows: 8000
    tasks: [generated, genes]
    title: Ordered average linkage
    description: Average linkage with its leaves in the optimal order.
  average_automatic: &automatic
    import: hcbench.analysis.automatic:average_with_cut
    prepare: null
    takes_gaps: true
    deterministic: true
    tasks: [samples, cells, genes]
    title: Average linkage (automatic cut)
    description: Cut along a neighbour graph, as the command hcbench cluster does by default.
  average_silhouette:
    <<: *automatic
    params: {rule: silhouette}
    title: Average linkage (silhouette cut)
    description: Cut where the silhouette is best, which is the other rule of hcbench cluster.
  single:
    method: linkage
    params: {method: single}
    title: Single linkage
    description: Joins the clusters that have the closest pair of rows.
  complete:
    method: linkage
    params: {method: complete}
    title: Complete linkage
    description: Joins the clusters whose farthest rows are closest.
  ward:
    method: linkage
    params: {method: ward, metric: euclidean}
    title: Ward's linkage
    description: Joins the clusters that add least to the sum of squares.
  fast_linkage:
    params: {exact_below: 200}  # or it would be exact on data this small
    prepare: null
    tasks: [generated, cells, genes]
    title: Fast linkage
    description: Our approximation of average linkage for very many rows.
  graph_linkage:
    tasks: &points [generated, samples, cells, shapes]
    title: Graph linkage
    description: Our tree on a graph of shared neighbours. On few, long rows, such as tumours, it is Ward's.
  graph_linkage_own:
    method: graph_linkage
    params: {n_clusters: null}
    tasks: *points
    title: Graph linkage (own count)
    description: Our tree on a graph of shared neighbours, cut where the method chooses.
  find_modules:
    tasks: [genes]
    title: Tight modules
    description: >-
      Our find_modules, which leaves out genes that fit no module. It was tuned on E. coli, and changed once
      after its score on B. subtilis was seen, so only yeast tests it independently.

  # The five papers.
  kary: {title: K-ary clustering, description: A tree whose nodes have up to four children (Bar-Joseph et al.).}
  kary_ordered:
    method: kary
    order: true
    max_rows: 8000
    tasks: [generated]
    title: Ordered k-ary clustering
    description: The k-ary tree with its leaves in the optimal order.
  tsplit:
    tasks: [generated, samples, cells, shapes]  # merging back to 300 clusters of genes takes over five minutes
    title: TSplit
    description: Splits from the top to four times the count, then merges back (Wang et al.).
  tsplit_truncated:
    method: tsplit
    params: {oversplit: 1}
    title: Truncated TSplit
    description: The paper's plain form, which stops splitting at the count.
  tsplit_full_tree:
    method: tsplit
    params: {n_clusters: null}
    title: TSplit (full tree)
    description: Splits down to single rows.
  tsplit_refined:
    method: tsplit
    params: {refine: true}
    title: Refined TSplit
    description: Our form of TSplit, which moves rows between clusters afterwards.
  happieclust:
    {prepare: null, title: HappieClust, description: Average linkage on a sample of the distances (Kull and Vilo).}
  bhc:
    params: {quantile: 0.25}  # the quantile that the paper found for genes
    deterministic: true
    max_rows: 8000
    tasks: [generated, genes]
    title: BHC
    description: Bayesian hierarchical clustering of rows in three levels (Savage et al.).
  bhc_samples:
    method: bhc
    params: {genes: columns, quantile: 0.25}
    deterministic: true
    prepare: null
    tasks: [samples]
    max_rows: 300
    title: BHC of samples
    description: Bayesian hierarchical clustering, with each gene's levels taken across the samples.
  bhc_gaussian:
    method: bhc
    params: {model: gaussian, sample_size: 100}
    tasks: [generated, cells, genes, shapes]
    title: Gaussian BHC
    description: Randomised Bayesian hierarchical clustering with a Gaussian model.
  mitree_k: {title: MITree-K, description: Cuts the matrix of similarities into K blocks (Kim et al.).}

  # Rivals, from their own libraries.
  kmeans_plus_plus:
    method: kmeans
    params: {n_init: 10}
    title: K-means
    description: The best of ten starts from scikit-learn's k-means++.
  kmeans_random:
    method: kmeans
    params: {init: random}
    tasks: [generated]
    title: K-means (one random start)
    description: The rival of the papers' day.
  bisecting_kmeans: {tasks: *points, title: Bisecting K-means}
  som: {tasks: [samples], title: Self-organising map}
  leiden: {title: Leiden}
  leiden_default:
    method: leiden
    params: {n_clusters: null, resolution: 1.0}
    title: Leiden (resolution 1)
    description: Leiden as most people run it, choosing its own number of clusters.
  # Three slow rivals are spared the Gaussians, to keep the study within ten minutes.
  spectral: {tasks: &real [samples, cells, shapes], max_rows: 10000, title: Spectral clustering}
  gaussian_mixture: {tasks: *real, title: Gaussian mixture}
  paris: {tasks: [samples, cells, genes, shapes], title: Paris}
  hdbscan: {tasks: *points, title: HDBSCAN}
  genie: {tasks: *points, title: Genie}
  ica: {params: {n_clusters: 100}, tasks: [genes], title: FastICA}
  wgcna: {deterministic: true, tasks: [genes], max_rows: 10000, title: WGCNA}
  dynamic_tree_cut: {tasks: [genes], max_rows: 10000, title: Dynamic tree cut}
  random: {title: Random labels}
more_variants: {}

preparations:
  standardised: {import: "scipy.stats:zscore", params: {axis: 1}}  # so that Euclidean methods see correlations
  pca: {import: "hcbench.datasets.components:principal_components", params: {n_components: 30}, metric: euclidean}
more_preparations: {}
more_metrics: {}

reference: null  # the variant that the others are compared with; null is the first

threads: 1
timeout_seconds: 600
memory_mb: 8000
retry_failed: false
fail_on_error: false
batch_size: 250

mirrors: []
offline: false

baseline: results/baseline  # a results folder or a git revision

papers: []
paper_size: full
