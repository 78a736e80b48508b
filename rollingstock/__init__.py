"""Trains: the night sheet and release for service."""
