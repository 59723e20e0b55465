// How many jobs there are, from Neo4j's own counts. One with both labels counts twice.
CALL () { MATCH (job:Activity) RETURN count(job) AS activities }
CALL () { MATCH (job:Deliverable) RETURN count(job) AS deliverables }
RETURN activities + deliverables AS jobs
