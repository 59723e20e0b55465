// Starts a baseline. It has no public label and no name until it is whole.
CREATE (baseline:PpneoBaseline {ppneo_token: $token, ppneo_saving_at: datetime()})
