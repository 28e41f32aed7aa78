# The default study, and the default of every key. A key in another config file, or after --config,
# replaces the whole key here. docs/config.md explains them.

results: results
seeds: [0, 1]

datasets:
  gaussians:  # the twelve settings of Wang et al.'s Table 1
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
  staircase:
    seeds: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
  iris:
  golub:
  gasch: {n_clusters: 30, impute: true}
more_datasets: {}

variants:
  average: {method: linkage}
  average_ordered: {method: linkage, order: true, max_rows: 3000}
  single: {method: linkage, params: {method: single}}
  complete: {method: linkage, params: {method: complete}}
  ward: {method: linkage, params: {method: ward, metric: euclidean}}
  fast_linkage: {params: {exact_below: 200}}  # or it would be exact on data this small
  kary:
  kary_ordered: {method: kary, order: true, max_rows: 3000}
  tsplit:
  tsplit_full_tree: {method: tsplit, params: {n_clusters: null}}
  tsplit_refined: {method: tsplit, params: {refine: true}}
  happieclust:
  bhc: {params: {quantile: 0.25}, max_rows: 7000}  # the quantile that the paper found for genes
  bhc_samples: {method: bhc, params: {genes: columns}, datasets: [iris, golub]}
  bhc_gaussian: {method: bhc, params: {model: gaussian, sample_size: 100}}
  mitree_k:
  mitree_k_squared:  # the paper's similarity, on the paper's data
    {method: mitree_k, params: {metric: squared_correlation}, datasets: [iris, golub]}
  kmeans_random: {method: kmeans, params: {init: random}}
  kmeans_plus_plus: {method: kmeans, params: {n_init: 10}}
  kmeans_tavazoie: {method: kmeans, params: {init: tavazoie}}
  bisecting_kmeans:
  som:
  scipy_average: {method: scipy_linkage}
  scipy_ordered: {method: scipy_linkage, params: {order: true}, max_rows: 1000}
  fastcluster: {import: "fastcluster:linkage", params: {method: average}, optional: true}
  genieclust: {import: "genieclust:Genie", optional: true}
more_variants: {}

preparations: {}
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
