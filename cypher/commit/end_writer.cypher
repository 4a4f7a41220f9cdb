// Ends all transactions of a $writer that has vanished.
SHOW TRANSACTIONS YIELD transactionId AS own, metaData
WHERE metaData.app = 'kg-rz' AND metaData.writer = $writer
TERMINATE TRANSACTIONS own YIELD message
RETURN message
