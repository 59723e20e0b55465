// The role that does an activity, or null: the one that it is assigned to, or else the owner of its deliverable.
head([
  doer IN [(n)-[:ASSIGNED_TO]->(assignee:Role) | assignee]
    + [(n)-[:PRODUCES]->(:Deliverable)<-[:OWNS]-(owner:Role) | owner]
  WHERE @in_plan(doer)
])
