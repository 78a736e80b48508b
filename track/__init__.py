"""Track: its layout, recordings, turnouts, warnings, closures and the morning report."""
