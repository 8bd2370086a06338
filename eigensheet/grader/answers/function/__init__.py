"""A response: displacement as a function of time, in a formula or in samples."""
