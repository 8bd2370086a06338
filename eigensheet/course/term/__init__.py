"""A course for a whole term: its folder, and each job that an instructor does to it."""
