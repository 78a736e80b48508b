"""The operations of a piece of work: the cards that list them, and who did which."""
