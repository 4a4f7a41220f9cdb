"""Confidence and reasoning zones for graphs that contradict themselves, on Neo4j.

The public names are listed in `__init__.pyi`; every module below is private. Each name is imported
at its first use, so that a command pays only for the libraries that it needs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
