"""From presets and overrides to a run's checked config."""
