"""Questions about time: curves, steady states, failure frequencies and times to failure."""
