"""A derivation, whose lines are each checked for truth at states of the real system."""
