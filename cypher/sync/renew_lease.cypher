// Lets the lease last until $seconds from now. It returns no row if the lease was lost.
MATCH (lease:PpneoSingleton {name: 'lease'})
SET lease.commits = lease.commits + 1
WITH lease
WHERE lease.holder = $holder AND lease.expires > datetime.realtime()
SET lease.expires = datetime.realtime() + duration({seconds: $seconds})
RETURN true AS held
