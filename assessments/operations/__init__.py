"""What an operator needs: health, logs, metrics, rate limits, backups and database rights."""
