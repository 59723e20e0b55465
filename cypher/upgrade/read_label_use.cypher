// Whether the graph has jobs or roles, and whether any of them has the label.
RETURN EXISTS { (:Activity|Deliverable|Role) } AS has_plan,
       EXISTS { (n:Activity|Deliverable|Role) WHERE $only_label IN labels(n) } AS is_used
