// Ends every write. It holds a commit lock until the commit, and returns no row if the lease was lost before that.
MATCH (lock:PpneoSingleton {name: $commit_lock})
SET lock.commits = coalesce(lock.commits, 0) + 1
WITH lock
MATCH (lease:PpneoSingleton {name: 'lease'})
WHERE lease.holder = $holder AND lease.expires > datetime.realtime()
RETURN true AS held
