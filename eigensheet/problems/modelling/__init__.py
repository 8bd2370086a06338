"""The keys of modelling parts, derived from a problem's steps: symbols, systems and formulas."""
