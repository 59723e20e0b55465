// Whether a node is the one at place `i` of $handles. An internal id can be reused, so its id must match $ids too.
id(n) = $handles[i] AND CASE WHEN n.id IS :: STRING NOT NULL THEN n.id = $ids[i] ELSE $ids[i] IS NULL END
