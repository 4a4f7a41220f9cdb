// One step on the way from nodes to their documents: the neighbours by the $type, with their names.
UNWIND $element AS element
MATCH (n)-[r]-(m) WHERE elementId(n) = element AND type(r) = $type
WITH DISTINCT element, m
WITH element, elementId(m) AS next,
     head([name IN [m.path, m.source, m.url, m.fileName, m.file_name, m.name, m.title, m.id, elementId(m)]
           WHERE name IS :: STRING | INTEGER AND name <> '' | toString(name)]) AS name
RETURN collect([element, next, name]) AS rows
