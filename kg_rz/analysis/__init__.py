"""Layer 3: takes a graph through the core, and explains the outcome. It needs no database."""
