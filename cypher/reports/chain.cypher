// The activities on a job's critical chain, in the order that they start.
MATCH (:Activity|Deliverable {id: $job})-[:WAITS_FOR*0..]->()-[:INTERRUPTED_BY*0..]->(member:Activity)
RETURN coalesce(member.name, member.id) AS name
ORDER BY member.start
