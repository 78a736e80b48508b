"""Entries, signatures, defects, blockers and the hash chain."""
