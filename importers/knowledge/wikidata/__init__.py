"""Wikidata, and other Wikibases: as JSON, as RDF and in KGTK's tables."""
