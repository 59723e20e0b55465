// Who holds the right to write, if anybody does.
MATCH (lease:PpneoSingleton {name: 'lease'})
WHERE lease.expires > datetime.realtime()
RETURN lease.holder AS holder, lease.expires.epochMillis AS expires
