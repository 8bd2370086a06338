"""What students hand in. Start from `reader.read_submissions`."""
