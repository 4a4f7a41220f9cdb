"""Graphs that a language model has extracted from texts, and the memories of agents."""
