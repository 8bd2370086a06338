"""Parts that are asked only by name: functions, complex numbers, tables and derivations."""
