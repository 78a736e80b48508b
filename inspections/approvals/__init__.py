"""Changes to the register that could let one person free a train, and their second signature."""
