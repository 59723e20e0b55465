// Ends our transaction with this token if it has waited for somebody's lock for too long.
// It must not ask for `status`, for which Neo4j would list every lock of every transaction.
SHOW TRANSACTIONS YIELD transactionId AS blocked, metaData, resourceInformation
WHERE metaData.ppneo = $token AND resourceInformation.waitTimeMillis >= $millis
TERMINATE TRANSACTIONS blocked YIELD message
RETURN message
