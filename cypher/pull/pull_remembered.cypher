// The beliefs that were remembered. They stay, whatever the files say.
BELIEFS(b)
WITH b WHERE b.remembered_by IS :: LIST<STRING NOT NULL> NOT NULL
RETURN b {.id, .text, .subject, .predicate, .object, .datatype, .language, .negated, .valid_from,
          .valid_to, .subject_name, .object_name, asserted_by: b.remembered_by} AS belief,
       b {.id, .item_subject, .item_predicate, .item_object, .no_value} AS derived
