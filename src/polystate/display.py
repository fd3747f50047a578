"""The hook by which a notebook shows a system or a result."""


class Displayed:
    """It has a form in HTML. Asking for that is the one import that points up the layers."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        from polystate.render.html.notebook import notebook_html

        return notebook_html(self)
