// Reads nothing; its bookmark tells whether anything was committed.
RETURN 1
