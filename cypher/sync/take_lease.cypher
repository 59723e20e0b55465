// Takes the lease if it is free. The first SET locks it, so that of two takers the second sees the first.
MERGE (lease:PpneoSingleton {name: 'lease'})
SET lease.commits = coalesce(lease.commits, 0) + 1
WITH lease
WHERE lease.expires IS NULL OR lease.expires <= datetime.realtime() OR lease.holder = $holder
// This waits for any commit that the last holder still has under way.
CALL () {
  MATCH (lock:PpneoSingleton) WHERE lock.name STARTS WITH 'commit lock '
  SET lock.commits = coalesce(lock.commits, 0) + 1
}
FOREACH (name IN $commit_locks | MERGE (:PpneoSingleton {name: name}))
SET lease.holder = $holder, lease.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN true AS held
