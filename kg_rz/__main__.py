"""`python -m kg_rz` is `kg-rz`."""

from kg_rz.cli import main

main(prog_name="kg-rz")
