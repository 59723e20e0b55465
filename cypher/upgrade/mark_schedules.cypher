// Gives these Schedule nodes the private label.
UNWIND $handles AS handle
MATCH (n:Schedule)
WHERE id(n) = handle
SET n:PpneoSchedule
