# Every method but those in R, on small data that need no download: for the tests. gate.yaml extends it.
seeds: [0, 1]
datasets:
  gaussians:
    params: {n_points: 360, dimensions: 10, branching: [4, 3]}
    grid: {ratio: [0.5, 0.8]}
  staircase:
  iris:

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
  bhc_samples: {method: bhc, params: {genes: columns}, datasets: [iris]}
  bhc_gaussian: {method: bhc, params: {model: gaussian, sample_size: 100}}
  mitree_k:
  mitree_k_squared:  # the paper's similarity, on the paper's data
    {method: mitree_k, params: {metric: squared_correlation}, datasets: [iris]}
  kmeans_random: {method: kmeans, params: {init: random}}
  kmeans_plus_plus: {method: kmeans, params: {n_init: 10}}
  kmeans_tavazoie: {method: kmeans, params: {init: tavazoie}}
  bisecting_kmeans:
  som:
  scipy_average: {method: scipy_linkage}
  scipy_ordered: {method: scipy_linkage, params: {order: true}, max_rows: 1000}
  fastcluster: {import: "fastcluster:linkage", params: {method: average}, optional: true}
  genieclust: {import: "genieclust:Genie", optional: true}
  graph_linkage:
  find_modules: {params: {metric: correlation}}
  leiden:
  spectral:
  gaussian_mixture:
  hdbscan:
  paris:
  genie:
  random:
  ica: {params: {n_clusters: 3}, datasets: [gaussians]}
