# Rscript wgcna.R FOLDER: reads matrix.tsv and arguments.tsv there, and writes labels.txt and seconds.txt.
suppressPackageStartupMessages(library(WGCNA))
setwd(commandArgs(trailingOnly = TRUE)[1])
genes <- as.matrix(read.delim("matrix.tsv", header = FALSE, colClasses = "numeric"))
given <- read.delim("arguments.tsv", header = FALSE, row.names = 1)

seconds <- system.time(invisible(capture.output(
  found <- blockwiseModules(
    t(genes),
    networkType = "signed", TOMType = "signed", power = given["power", 1],
    minModuleSize = given["min_size", 1], deepSplit = given["deep_split", 1],
    mergeCutHeight = given["merge_height", 1], randomSeed = given["seed", 1],
    maxBlockSize = nrow(genes), numericLabels = TRUE
  )
)))[["elapsed"]]

writeLines(as.character(found$colors - 1), "labels.txt") # grey is 0
writeLines(as.character(seconds), "seconds.txt")
