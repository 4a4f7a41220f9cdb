"""Turn what a reader has parsed into a graph, by rules that several formats share."""
