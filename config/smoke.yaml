# Every variant on small data that need no download: for the tests and the quality gate.
seeds: [0, 1]
datasets:
  gaussians:
    params: {n_points: 360, dimensions: 10, branching: [4, 3]}
    grid: {ratio: [0.5, 0.8]}
  staircase:
  iris:
