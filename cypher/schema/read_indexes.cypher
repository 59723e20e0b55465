// The node indexes on one property, and whether a constraint owns each.
SHOW RANGE INDEXES YIELD name, entityType, labelsOrTypes, properties, owningConstraint
WHERE entityType = 'NODE' AND size(properties) = 1
RETURN name, labelsOrTypes[0] AS label, properties[0] AS property, owningConstraint IS NOT NULL AS unique
