// Whether a Schedule node is one that an edit statement of format 1 created, to lock a component that had none.
(
  labels(n) = ['Schedule'] AND properties(n) = {component: n.component, writing: true}
  AND toStringOrNull(n.component) =~ 'unsynced|[0-9a-f]{16}' AND NOT EXISTS { (n)-[:!PPNEO_JOINS]-() }
)
