"""What the sweeps for flow and for connectivity share: the search for an order, and the stage."""
