"""The kinds of variable, and how each is held in a genome."""
