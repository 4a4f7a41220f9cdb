"""A module for each file format, and the code that they share to open, decode and report.

`read.py` picks the format of a file. Formats register as entry points of the group
`kg_rz.importers`.
"""
