"""The types of answer. Each reads, judges, carries forward, shows and hints."""
