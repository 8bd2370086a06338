"""Response of coupled systems."""
