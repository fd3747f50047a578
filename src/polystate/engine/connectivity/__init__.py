"""Connectivity: a flow in which every link carries all or nothing, swept over partitions."""
