// For each of these activities in turn, the roles for which it queued or was interrupted.
@graph
UNWIND $ids AS id
MATCH (job:Activity {id: id})
WHERE @has_our_results(job)
UNWIND @scarce_roles(job) AS role
RETURN collect(role.id) AS roles
