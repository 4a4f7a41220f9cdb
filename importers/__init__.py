"""A module for each format, over one shared way to open, decode and report.

`reading` picks the format. Formats register as entry points of the group `kg_rz.importers`.
"""
