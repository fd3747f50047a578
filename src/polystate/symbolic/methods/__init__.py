"""The papers' methods, one to a file. Each takes a `Task` and hands back its `Working`."""
