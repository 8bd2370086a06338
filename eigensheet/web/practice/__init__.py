"""Practice on the bank, outside any assignment."""
