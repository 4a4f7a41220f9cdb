// For the query `search`.
CREATE FULLTEXT INDEX kg_rz_text IF NOT EXISTS FOR (b:Belief) ON EACH [b.text]
