"""The private PostgreSQL and Redis, and the processes that `riskportal up` keeps running."""
