"""Word and OpenDocument files, as the lines of text that they show."""
