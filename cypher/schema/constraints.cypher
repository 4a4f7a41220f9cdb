// What is constrained already, under whichever name.
SHOW CONSTRAINTS YIELD type, labelsOrTypes, properties
WHERE type CONTAINS 'UNIQUE' OR type CONTAINS 'KEY'
RETURN labelsOrTypes + properties AS key
