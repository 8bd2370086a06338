"""Each make.py ran in an earlier release, so --doctest-modules must leave them alone."""

collect_ignore_glob = ["*/make.py"]
