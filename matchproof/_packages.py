"""Finds our `service` and `solvers`, even in a program that has packages of its own by those names.

There ours are loaded under private names, and their imports of each other are redirected. The program's packages are
never touched, whether it imports them before or after.
"""

import builtins
import importlib
import importlib.util
import os
import sys
from collections.abc import Sequence
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

ROOT = Path(__file__).resolve().parents[1]

PRIVATE_NAMES = {"service": "_mp_svc", "solvers": "_mp_slv"}
"""Each is as long as the name that it replaces, so that solvers/kernels/compiling.py can use one cache for both."""

_OWN_NAMES = {private: own for own, private in PRIVATE_NAMES.items()}


def load(module: str) -> ModuleType:
    """One of our modules, by its own name."""
    for package in PRIVATE_NAMES:
        if not (ROOT / package / "py.typed").is_file():
            raise ImportError(
                f"matchproof's package {package!r} is missing from {ROOT}. Another distribution with a package of that"
                " name may have removed it. Reinstall matchproof, in an environment without that distribution."
            )
    return importlib.import_module(_private(module) if _is_shadowed() else module)


def put_ours_first() -> None:
    """For the command. Its process runs no other program, and its children import our packages by their own names."""
    if _is_shadowed():
        sys.path.insert(0, str(ROOT))
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))
        _is_shadowed.cache_clear()


def _is_foreign(package: str, spec: ModuleSpec) -> bool:
    return Path(spec.origin or "").resolve() != ROOT / package / "__init__.py"


@cache
def _is_shadowed() -> bool:
    """Whether `import service` or `import solvers` would give anything but ours. It runs none of the program's code."""
    for package in PRIVATE_NAMES:
        is_loaded = package in sys.modules
        spec = getattr(sys.modules[package], "__spec__", None) if is_loaded else importlib.util.find_spec(package)
        if spec is None or _is_foreign(package, spec):
            return True
    return False


def _private(module: str) -> str:
    package, dot, rest = module.partition(".")
    return PRIVATE_NAMES.get(package, package) + dot + rest


def _redirected_import(name: str, *context: Any, **named: Any) -> ModuleType:
    return builtins.__import__(_private(name), *context, **named)


class _PrivateLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": _redirected_import}
        super().exec_module(module)


class _PrivateFinder:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in _OWN_NAMES:
            spec = importlib.util.spec_from_file_location(name, ROOT / _OWN_NAMES[name] / "__init__.py")
        else:
            spec = PathFinder.find_spec(name, path) if name.partition(".")[0] in _OWN_NAMES else None
        if spec is not None and spec.origin is not None:
            spec.loader = _PrivateLoader(name, spec.origin)
        return spec


sys.meta_path.insert(0, _PrivateFinder())  # at once, so that a result pickled by another process can be read
