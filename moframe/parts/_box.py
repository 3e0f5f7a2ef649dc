"""What the operators that do arithmetic between bounds have in common."""

from moframe._core import checks
from moframe._core.box import Box
from moframe._core.context import Context

bound_handling = checks.one_of("clip", "reflect")


def box_of(context: Context) -> Box:
    """The context's space, which the Engine has checked against the part."""
    assert context._box is not None
    return context._box
