"""How much more memory this process can get."""

from polystate.platform import available_memory

__all__ = ["available_memory"]
