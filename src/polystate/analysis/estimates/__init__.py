"""Answers where the exact one is out of reach: guaranteed bounds, and sampling."""
