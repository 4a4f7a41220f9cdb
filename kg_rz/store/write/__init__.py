"""What a commit writes: beliefs and edges, their results, and the history."""
