"""Many records from the files that users have: all or nothing, and sending them twice changes nothing."""
