"""`metro verify`, and checkpoints."""
