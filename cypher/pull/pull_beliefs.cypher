// One page of beliefs, as a column for each property in $keys. A list comprehension keeps the
// nulls that collect would drop.
BELIEFS(b)
WITH collect(b) AS page
RETURN size(page) AS size,
       [key IN $keys | [b IN page | b[key]]] + [[b IN page | b:ZONE], [b IN page | b:ACCEPTED]] AS columns
