"""Base motion and isolation."""
