"""Graph files and NetworkX graphs, each of which becomes a table of arcs and one of nodes."""
