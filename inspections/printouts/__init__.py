"""Passports and books as PDF, made by the worker for whoever asks. Unlike acts, none is kept."""
