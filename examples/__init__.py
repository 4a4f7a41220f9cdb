"""Graphs to try kg-rz on. All of their claims are invented."""
