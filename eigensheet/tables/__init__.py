"""Tables as people save them: encodings, workbooks, headings and times."""
