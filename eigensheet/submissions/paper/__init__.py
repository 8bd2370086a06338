"""Pictures of exam papers: matched by their codes, straightened, and read. No key comes here."""
