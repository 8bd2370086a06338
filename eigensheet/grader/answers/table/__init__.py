"""A table of working, such as Holzer's, which is marked cell by cell."""
