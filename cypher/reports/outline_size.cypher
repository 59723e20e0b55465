// How many jobs there are, from Neo4j's own counts. It may count too many, but never too few.
CALL () { MATCH (job:Activity) RETURN count(job) AS activities }
CALL () { MATCH (job:Deliverable) RETURN count(job) AS deliverables }
RETURN activities + deliverables AS jobs
