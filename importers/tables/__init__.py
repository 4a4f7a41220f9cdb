"""Readers for CSV, TSV and workbooks."""
