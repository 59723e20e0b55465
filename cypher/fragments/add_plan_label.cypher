// Gives a new node the label of `init --only-label`, if there is one.
FOREACH (label IN CASE WHEN graph.only_label IS NOT NULL THEN [graph.only_label] END | SET n:$(label))
