// The label and properties of each full-text index that exists, whatever its name.
SHOW FULLTEXT INDEXES YIELD labelsOrTypes, properties
RETURN labelsOrTypes + properties AS key
