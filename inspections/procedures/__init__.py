"""Recording an inspection, and annulling an entry."""
