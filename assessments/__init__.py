"""The Django apps: accounts, register, runs and audit, with the API and the web portal on top."""
