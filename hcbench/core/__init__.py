"""What every method shares: the tree, distances, input checks, compilation and threads."""
