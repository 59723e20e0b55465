// Gives a task the labels, properties and relationships that were added to one of its shares, and deletes the share.
// A property that the task has already, with another value, gets the resource's key after its name.
// Of the plan's own types of relationship, only those in $moved_types move.
MATCH (share) WHERE id(share) = $handle AND [share.id] = [$id]
MATCH (task) WHERE id(task) = $task_handle AND [task.id] = [$task]
SET task:$($labels)
FOREACH (name IN $keys |
  SET task[CASE WHEN coalesce(task[name] = share[name], true) THEN name ELSE name + '_' + $resource END] = share[name]
)
WITH share, task
CALL (share, task) {
  MATCH (share)-[link]-(other)
  WHERE other <> share AND CASE
    WHEN other:Activity|Deliverable|Role|Calendar AND link:@all_links|WAITS_FOR|INTERRUPTED_BY
      THEN type(link) IN $moved_types AND other <> task
    ELSE true
  END
  WITH link,
    CASE startNode(link) WHEN share THEN task ELSE other END AS source,
    CASE endNode(link) WHEN share THEN task ELSE other END AS target
  WHERE NOT EXISTS {
    (source)-[twin]->(target)
    WHERE type(twin) = type(link) AND CASE
      WHEN type(link) IN $moved_types THEN coalesce(twin.type, 'FS') = coalesce(link.type, 'FS')
      ELSE properties(twin) = properties(link)
    END
  }
  CREATE (source)-[moved:$(type(link))]->(target)
  SET moved = properties(link)
}
DETACH DELETE share
