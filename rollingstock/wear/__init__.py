"""Wheel wear against distance, and when it will reach a limit. It never changes a verdict."""
