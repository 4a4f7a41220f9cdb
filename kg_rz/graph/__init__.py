"""Layer 2: a graph as tables. How it is checked, merged from files, and given edges by rules."""
