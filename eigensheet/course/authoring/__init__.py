"""Starting and checking problems and assignments, and the example class."""
