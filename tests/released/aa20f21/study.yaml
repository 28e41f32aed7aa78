seeds: [0]
datasets:
  gaussians: {params: {n_points: 60, dimensions: 10, branching: [2, 2]}}
variants:
  ordered: {method: linkage, order: true}
  kary:
  tsplit:
  bhc:
  kmeans:
