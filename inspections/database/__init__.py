"""What leans on the database itself: triggers, snapshots, prepared queries and claimed jobs."""
