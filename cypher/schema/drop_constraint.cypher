// Drops one of the constraints that format 1 put on labels that other programs use too.
DROP CONSTRAINT $name IF EXISTS
