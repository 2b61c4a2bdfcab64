"""Guaranteed localization and mapping for teams of underwater robots.

You state how wrong each sensor can be, and `solve` gives boxes that are certain to hold each
robot, landmark and photograph::

    result = electroloc.solve("mission.yaml")
    result.poses["auv"]["x_min"]
    result.summary["median_width"]

A mission is a file, or a dict of the same keys whose streams may be data frames or arrays. `init`
drafts one from logs, `calibrate` measures its bounds, `check` validates it, `load` reads one and
`simulate` makes one up. `among` and `nvector` run those constraints on arrays of boxes.
"""

from importlib import import_module as _import_module

from . import _native

__version__: str = _native.VERSION
__all__ = [  # noqa: F405
    "Calibration",
    "Check",
    "Contraction",
    "ContradictionWarning",
    "Error",
    "InputError",
    "InputWarning",
    "Matching",
    "Mission",
    "Result",
    "RunError",
    "Table",
    "among",
    "calibrate",
    "check",
    "init",
    "load",
    "nvector",
    "simulate",
    "solve",
]

# The command starts here too, and should wait neither for numpy nor for typing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module("._api", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
