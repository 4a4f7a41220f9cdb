// The statements that a user has confirmed. They stay, whatever the files say.
BELIEFS(b)
WITH b WHERE b.user_confirmed = true AND b.subject IS NOT NULL AND b.predicate IS NOT NULL
RETURN b {.id, .text, .subject, .predicate, .object, .datatype, .language, .valid_from, .valid_to,
          .subject_name, .object_name} AS statement
ORDER BY b.id
