"""make.py imports release 0.2.0, so --doctest-modules must leave it alone."""

collect_ignore = ["make.py"]
