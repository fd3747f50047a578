"""Weighted means over cases, from groups of cases that share their work."""
