// The last edits that were made on the page, the newest first.
MATCH (change:PpneoChange)
RETURN change.at.epochSeconds AS at, change.author AS author, change.edits AS edits
ORDER BY change.at DESC LIMIT $most
