"""What a finding opens, and what shows it to be gone."""
