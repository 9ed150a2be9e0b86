"""Figures. None of them uses pyplot, so none needs a screen or touches global state."""
