"""Readers for what kg-rz itself writes."""
