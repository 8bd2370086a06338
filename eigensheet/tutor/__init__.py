"""Help for a student who is stuck: hints, finding a slip, systems that move."""
