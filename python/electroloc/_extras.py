"""The packages that are optional."""

import importlib
from typing import Any


def require(module: str, extra: str) -> Any:
    """Imports a module, or says how to get it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}: install it, or the extra `electroloc[{extra}]`") from error
