// Which of the known tools have written into this database.
RETURN EXISTS { (:Entity)-[r:RELATES_TO]->(:Entity) WHERE r.fact IS NOT NULL AND r.episodes IS NOT NULL } AS Graphiti,
       EXISTS { ()-[r:DIRECTED]->() WHERE r.source_id IS NOT NULL AND r.description IS NOT NULL } AS LightRAG,
       EXISTS { (:__Entity__)-[:FROM_CHUNK]->(:Chunk) } AS `neo4j-graphrag`,
       EXISTS { (d:Document)-[:MENTIONS]->(e) WHERE d.text IS NOT NULL AND d.id IS NOT NULL
                AND e.id IS NOT NULL AND NOT e:Document AND NOT EXISTS { (d)-[:!MENTIONS]-() } } AS LangChain,
       EXISTS { (m:Memory) WHERE m.observations IS NOT NULL AND m.name IS NOT NULL } AS `mcp-neo4j-memory`
