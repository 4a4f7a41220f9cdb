"""What one request may cost."""

MB = 1_000_000
BODY, UPLOAD = 10 * MB, 250 * MB
#: The default number of rows in a page, and the most in a page or in a query's result.
PAGE, ROWS = 100, 10_000
QUERY_SECONDS, QUERY_CHARACTERS = 30, 20 * MB
#: Beliefs whose neighbourhoods one scene shows.
CENTRES = 20
#: Graphs that are written at once. Further writers wait without taking a thread from readers.
WRITERS = 4
