"""Marking a model by its meaning. `kinds.KINDS` has one class for each kind of answer."""
