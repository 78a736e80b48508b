"""The rails of a track: their register, flaws, wear and replacement."""
