"""From HTML of any length to one PDF/A, in bounded memory. Acts and prints both use it."""
