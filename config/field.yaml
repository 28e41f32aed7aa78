# The default study, with every labelled set under two preparations, B. subtilis, and the shape battery.
# Most of the added files come from GitHub; docs/data.md describes them.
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
  cellbench_3cl: &cells
    {grid: {recipe: [A, B]}, seeds: [0], prepare: pca, resamples: 1, relative_scores: approximations}
  cellbench_5cl: *cells
  cellbench_rnamix: *cells
  cellbench_cellmix: *cells
  zhengmix8eq: *cells
  pbmc_facs: *cells
  yan: *cells
  goolam: *cells
  pollen: *cells
  ginhoux: *cells
  gtex: *cells
  zeisel: *cells
  cbmc: *cells
  pbmc68k_reduced: *cells
  # Genes have no true number of clusters. Against regulons, 300 suits the methods that need one better than 100.
  gasch: {n_clusters: 30, seeds: [0], impute: true, relative_scores: approximations}
  ecoli_precise: &regulons {n_clusters: 300, seeds: [0], relative_scores: approximations}
  bsubtilis: *regulons
  yeast_regulons: *regulons
  battery:  # Gagolewski's shapes
    seeds: [0]
    relative_scores: approximations
    grid:
      name: [
        atom, chainlink, engytime, hepta, lsun, target, tetra, twodiamonds, wingnut, a1, aggregation,
        compound, d31, flame, jain, pathbased, r15, s1, s2, s3, s4, spiral, unbalance, dense, parabolic,
        zigzag, ecoli, glass, ionosphere, sonar, statlog, wdbc, wine, yeast, iris,
      ]
