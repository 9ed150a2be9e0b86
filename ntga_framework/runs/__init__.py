"""One run from a config, in its folder."""
