"""Reads problems from users' files. What a file leaves in doubt is refused or reported, never guessed."""
