"""LTI 1.3 Advantage, from the tool's side. Nothing here opens a file or serves a page."""
