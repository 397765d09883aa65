"""Work on the workers: a job's row, the broker, the supervised process, and recovery from what was lost."""
