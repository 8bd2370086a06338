"""Many degrees of freedom."""
