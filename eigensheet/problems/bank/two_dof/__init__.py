"""Two degrees of freedom."""
