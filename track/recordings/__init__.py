"""Recordings of track geometry, from a file to findings.

NumPy is large, so only the worker and the pages that draw import the modules that use it.
"""
