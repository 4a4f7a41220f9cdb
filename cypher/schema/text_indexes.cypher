// Whether the full-text index is there, under whichever name.
SHOW FULLTEXT INDEXES YIELD labelsOrTypes, properties
RETURN labelsOrTypes + properties AS key
