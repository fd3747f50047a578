"""`System`, the front door. Each method checks its options and hands over to one analysis.

Its methods are kept by topic: `constructors`, `numbers`, `structure`, `design` and
`files`, over `core`.
"""

from polystate.system.constructors import Constructors
from polystate.system.files import Files


class System(Constructors, Files):
    """A function of independent multi-valued components. It is immutable, and it pickles.

    What a question builds is kept, so the next is quick.

    Args:
        expression: A condition, for a two-valued system, or a quantity, for a many-valued one.
        components: Their order, perhaps with unused ones. By default, as they first appear.
        failure: Whether the condition is that of failure, rather than success.

    Raises:
        ModelError: If it is no expression, or two components share a name.

    >>> import polystate as ps
    >>> a, b = ps.Component("a", [0.1, 0.2, 0.7]), ps.Component("b", 0.5)
    >>> ps.System(a + b).solve(demand=2, exact=True).reliability
    Fraction(4, 5)
    """
