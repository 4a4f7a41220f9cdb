"""How confidence spreads along the edges, and how it responds to a change."""
