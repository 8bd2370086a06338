"""`evaluate`, which decides every mark, and its stages. Nothing here reads the database."""
