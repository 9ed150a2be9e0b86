"""Every built-in component, by kind, registered as any other plugin is."""
