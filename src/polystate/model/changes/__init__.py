"""A model with something changed: amended keys, given values, house events."""
