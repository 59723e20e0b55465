// The activities on a job's critical chain, in the order that they start.
@graph
MATCH (job:Activity|Deliverable {id: $job})-[:WAITS_FOR*0..]->()-[:INTERRUPTED_BY*0..]->(member:Activity)
WHERE @has_our_results(job) AND @has_our_results(member)
WITH DISTINCT member
RETURN coalesce(member.name, member.id) AS name
ORDER BY member.start
