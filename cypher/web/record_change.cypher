// Keeps who made some edits on the page. Nothing links the record to the plan, so it outlives its job.
CREATE (:PpneoChange {at: datetime(), author: $author, edits: $edits})
