// The reverse of `days_of`.
toString(n.first) + CASE WHEN n.last > n.first THEN '..' + toString(n.last) ELSE '' END
