// Shows that the holder of the lock is alive, by a change of its transaction's metadata.
CALL tx.setMetaData($tags)
