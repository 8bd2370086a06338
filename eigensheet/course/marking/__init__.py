"""An assignment under way: taking answers and files, the review desk, and the class's results."""
