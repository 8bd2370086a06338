"""Open designs."""
