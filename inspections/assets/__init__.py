"""Adding, moving and fitting assets; their passports, incidents and history."""
