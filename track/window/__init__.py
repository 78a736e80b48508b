"""The night window. It keeps the record of a night, and switches nothing."""
