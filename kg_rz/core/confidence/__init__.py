"""How confidence spreads along the edges, and how it answers to a change."""
