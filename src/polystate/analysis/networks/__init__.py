"""Questions that only a network can answer."""
