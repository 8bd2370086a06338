"""One problem a file, in a folder for each topic. Files that start with _ are shared."""
