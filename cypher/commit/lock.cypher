// Takes the graph's write lock, in a transaction that stays open and is never committed.
// The uniqueness constraint makes a second such transaction wait for the first, and the server ends
// the first as soon as its client is gone.
CREATE (:BeliefGraph {lock: $graph})
