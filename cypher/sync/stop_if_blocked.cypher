// Ends our transaction with this token if it has waited for somebody's lock for too long.
SHOW TRANSACTIONS YIELD transactionId AS blocked, metaData, status, resourceInformation
WHERE metaData.ppneo = $token AND status STARTS WITH 'Blocked' AND resourceInformation.waitTimeMillis >= $millis
TERMINATE TRANSACTIONS blocked YIELD message
RETURN message
