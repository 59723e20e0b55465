// Whether `import --replace` may delete a node. A role that merely got a component key was not scheduled.
CASE
  WHEN n.ppneo_made = true THEN true
  WHEN graph.result_names IS NULL THEN @ours_in_format_1(n)
  WHEN NOT n:PpneoWritten OR n.component IS NULL THEN false
  ELSE n:Activity|Deliverable OR n:Role AND EXISTS { (n)-[:OWNS|ASSIGNED_TO|CAN_BE_DONE_BY]-(:Activity|Deliverable) }
END
