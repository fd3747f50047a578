"""Weighted means over cases, from groups of cases that share their work.

Start at `mixture.mixture_of`. It takes these steps, each of which has a module:

1. `distinct` merges the cases that say the same.
2. `pool` applies their amendments. Those that change only laws have one *shape*; other values or
   counts make another shape, which needs a structure of its own.
3. `sharing` finds as few models as serve all demands of one shape. A *row* is a distinct case or,
   where its demand is random or a crew has several joint states, one share of it.
4. `groups` pairs each such model with its rows. A *column* is one law for each component, and is
   evaluated once, however many rows then hold their demands against it (`thresholds`).
5. `totals` takes the weighted mean of the rows. A *scenario* repeats all this with other
   probabilities, such as those at another time.

`areas` takes the place of steps 3 and 4 for a few large supplies under many loads.
"""
