"""Entries, signatures, the hash chain, and the locked transaction that writes them."""
