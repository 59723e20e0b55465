// Adds a run to the history, drops the oldest, and removes the marks of the edits that it took in.
CALL () {
  UNWIND $marks AS mark
  MATCH (edit:PpneoEdit) WHERE elementId(edit) = mark
  DELETE edit
}
MATCH (lease:PpneoSingleton {name: 'lease'})
SET lease.runs = coalesce(lease.runs, 0) + 1
CREATE (run:PpneoRun {number: lease.runs, at: datetime(), as_of: datetime.fromepoch($as_of, 0), writer: lease.holder})
SET run += $run
WITH run
MATCH (old:PpneoRun)
WHERE old.number <= run.number - $kept
DELETE old
