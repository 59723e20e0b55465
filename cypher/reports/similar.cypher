// The nodes with one of these labels whose id or name is most like a text: equal first, then by shared pieces.
@graph
CALL () { MATCH (n:Activity|Deliverable|Person|Role) WHERE n.id IS :: STRING NOT NULL RETURN n }
WITH graph, n WHERE any(label IN labels(n) WHERE label IN $labels) AND @is_read(n)
WITH n.id AS id, coalesce(toStringOrNull(n.name), n.id) AS name
WITH id, name, toLower(id + ' ' + name) AS words
ORDER BY name = $text DESC, toLower(name) = toLower($text) DESC,
         size([piece IN $pieces WHERE words CONTAINS piece]) DESC, size(words), id
LIMIT 200
RETURN id, name
