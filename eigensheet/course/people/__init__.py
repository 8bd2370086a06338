"""The roster, and what each student has practised."""
