# Rscript dynamic_tree_cut.R FOLDER: reads matrix.tsv and arguments.tsv there, and writes labels.txt and
# seconds.txt.
library(dynamicTreeCut)
setwd(commandArgs(trailingOnly = TRUE)[1])
rows <- as.matrix(read.delim("matrix.tsv", header = FALSE, colClasses = "numeric"))
given <- read.delim("arguments.tsv", header = FALSE, row.names = 1)

seconds <- system.time({
  if (given["metric", 1] == "correlation") {
    distances <- 1 - cor(t(rows), use = if (anyNA(rows)) "pairwise.complete.obs" else "everything")
  } else {
    distances <- as.matrix(dist(rows))
  }
  if (anyNA(distances)) stop("some rows have no distance: they are flat, or share too few values")
  labels <- cutreeDynamic(
    hclust(as.dist(distances), "average"),
    distM = distances, minClusterSize = as.integer(given["min_size", 1]),
    deepSplit = as.integer(given["deep_split", 1]), verbose = 0
  )
})[["elapsed"]]

writeLines(as.character(labels - 1), "labels.txt") # 0 is no cluster
writeLines(as.character(seconds), "seconds.txt")
