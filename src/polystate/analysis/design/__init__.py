"""The best design for the money: which upgrades to buy, and how many units of which type."""
