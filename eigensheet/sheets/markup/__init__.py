"""Writers that turn a template's Markdown into Typst, LaTeX, HTML or plain text."""
