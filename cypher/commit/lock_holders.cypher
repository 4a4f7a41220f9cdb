// The transaction that holds the graph's lock, if it is not our $own. Those that wait are blocked.
SHOW TRANSACTIONS YIELD metaData, status, database
WHERE metaData.app = 'kg-rz' AND metaData.graph = $graph AND metaData.holder IS NOT NULL
  AND metaData.writer <> $own AND status = 'Running'
RETURN metaData AS tags, database
