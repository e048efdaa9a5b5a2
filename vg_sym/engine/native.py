"""Builds a CasADi function as a shared library, and caches it by its source."""

import atexit
import logging
import os
import platform
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import casadi as ca

from vg_sym.cache import cache_root, digest, entry_name, find_intact, private_folder

_log = logging.getLogger(__name__)

_SUFFIX = ".dll" if sys.platform == "win32" else ".so"
# Without contraction, the library rounds as the interpreter does.
_FLAGS = ("-O1", "-ffp-contract=off", "-fno-math-errno", "-fPIC", "-shared")
# CasADi exports its smallest helpers, which keeps the compiler from inlining them.
_INLINED = re.compile(r"^(casadi_real casadi_(?:sq|fmin|fmax|fabs|sign|if_else)\()", re.M)


class _Unavailable(Exception):
    """Why there is no native code."""


def to_native(function: ca.Function) -> ca.Function | None:
    """The function as native code, or None, with a notice, if that cannot be had."""
    generator = ca.CodeGenerator("vg_sym_native")
    generator.add(function)
    source = _INLINED.sub(r"static inline \1", generator.dump())
    key = digest("\n".join([source, *_FLAGS, sys.platform, platform.machine()]))
    try:
        folder = private_folder("native") or _temporary_cache(cache_root() / "native")
        library = find_intact(folder, key, _SUFFIX) or _build(source, folder, key)
        return ca.external(function.name(), str(library))
    except (_Unavailable, OSError, RuntimeError) as reason:
        cause = str(reason).strip().splitlines()[-1]
        _log.warning("Running on the slower interpreter, with the same results: %s", cause)
        return None


@cache
def _temporary_cache(instead_of: Path) -> Path:
    _log.warning(
        "%s is not a private, writable folder, so compiled code is not kept. "
        "Set VG_SYM_CACHE to one.",
        instead_of,
    )
    folder = tempfile.mkdtemp(prefix="vg-sym-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


def _find_compiler() -> list[str]:
    if chosen := shlex.split(os.environ.get("CC", ""), posix=sys.platform != "win32"):
        if not shutil.which(chosen[0]):
            raise _Unavailable(f"the C compiler '{chosen[0]}' that CC names was not found.")
        return chosen
    for name in ("cc", "gcc", "clang"):
        if found := shutil.which(name):
            return [found]
    raise _Unavailable("no C compiler was found. Install gcc or clang, or set CC.")


def _build(source: str, folder: Path, key: str) -> Path:
    compiler = _find_compiler()
    with tempfile.TemporaryDirectory(dir=folder, prefix="build-") as scratch:
        source_file, built = Path(scratch, "tick.c"), Path(scratch, f"tick{_SUFFIX}")
        source_file.write_text(source, encoding="utf-8")
        command = [*compiler, *_FLAGS, str(source_file), "-o", str(built), "-lm"]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            complaint = " ".join(done.stderr.split())[:300]
            raise _Unavailable(f"{compiler[0]} failed with status {done.returncode}. {complaint}")
        # The rename is atomic, so a parallel run sees a whole library or none.
        return built.replace(folder / entry_name(key, built.read_bytes(), _SUFFIX))
