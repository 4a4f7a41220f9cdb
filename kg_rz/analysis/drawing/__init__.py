"""Pictures of a result: which beliefs to show, where to place them, and charts."""
