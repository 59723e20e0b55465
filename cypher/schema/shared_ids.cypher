// Ids that an activity shares with a deliverable: the one repeat that no constraint can prevent.
MATCH (deliverable:Deliverable)
WHERE deliverable.id IS :: STRING NOT NULL
MATCH (activity:Activity {id: deliverable.id})
WHERE activity <> deliverable
RETURN DISTINCT 'Job' AS noun, deliverable.id AS id
