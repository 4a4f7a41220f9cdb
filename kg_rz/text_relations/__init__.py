"""Finds supports and contradictions between sentences. It needs the optional extra `text`.

Texts go in and relations come out; `workflows/linking.py` makes edges of them. The libraries of the
extra are imported only when a model is first needed.
"""
