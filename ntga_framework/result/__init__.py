"""What a user gets from a run: its record, with the means to choose, draw and save."""
