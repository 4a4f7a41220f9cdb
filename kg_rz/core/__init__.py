"""The mathematics: sparse arrays in, arrays out. Nothing here knows of databases, files or text.

Beliefs are numbered in the order of their ids, so "by id" always means "by number".
"""
