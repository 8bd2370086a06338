"""What is typed in a PDF: in its form, in the boxes drawn on its pages, or as lines of text."""
