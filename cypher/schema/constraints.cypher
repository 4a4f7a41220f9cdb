// The label and properties of each uniqueness constraint that exists, whatever its name.
SHOW CONSTRAINTS YIELD type, labelsOrTypes, properties
WHERE type CONTAINS 'UNIQUE' OR type CONTAINS 'KEY'
RETURN labelsOrTypes + properties AS key
