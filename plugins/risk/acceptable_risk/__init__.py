"""The acceptable flood probability by the individual, societal and economic criteria of TAW (1985)."""
