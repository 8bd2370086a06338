"""The course's database: its log of events, its people, and what else it must remember."""
