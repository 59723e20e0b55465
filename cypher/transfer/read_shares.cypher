// The activities that look like one resource's share of a task: imported, inside that task, and with its id and a
// resource's key. Each comes with that task, the names of its properties, and the values of those in $names.
@graph
CALL () {
  MATCH (share:Activity)-[:PRODUCES]->(task:Activity|Deliverable)
  WHERE share.id STARTS WITH $prefix AND share.id STARTS WITH toStringOrNull(task.id) + ':'
  RETURN share, task
}
WITH graph, share, task, substring(share.id, size(toString(task.id)) + 1) AS resource
WHERE @in_plan(share)
  AND (toStringOrNull(share.name) ENDS WITH ')' OR EXISTS { (:Role {id: $prefix + 'role:' + resource}) })
RETURN id(share) AS handle, share.id AS id, resource, id(task) AS task_handle, task.id AS task, labels(share) AS labels,
  keys(share) AS keys, [name IN keys(share) WHERE name IN $names | [name, @as_json(share)]] AS values
ORDER BY task, share.position, id
