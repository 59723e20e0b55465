// Records that the components of a list of two jobs are linked, so that they are locked together until the next sync.
MATCH (one:PpneoSchedule {component: coalesce(n[0].component, 'unsynced')}),
      (another:PpneoSchedule {component: coalesce(n[1].component, 'unsynced')})
WHERE one <> another AND n[1] IS NOT NULL
MERGE (one)-[:PPNEO_JOINS]->(another)
