// The name, label and properties of each full-text index that exists.
SHOW FULLTEXT INDEXES YIELD name, labelsOrTypes, properties
RETURN name, labelsOrTypes + properties AS key
