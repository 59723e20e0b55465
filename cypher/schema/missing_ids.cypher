// People, calendars and roles without a text id. Such a job gets a problem of its own.
MATCH (n:Person|Calendar|Role)
WHERE NOT n.id IS :: STRING NOT NULL
RETURN CASE WHEN n:Person THEN 'Person' WHEN n:Role THEN 'Role' ELSE 'Calendar' END AS noun,
       coalesce(toStringOrNull(n.id), toStringOrNull(n.name), '') AS name
ORDER BY noun, name
LIMIT 100
