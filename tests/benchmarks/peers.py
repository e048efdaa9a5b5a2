"""Other simulators, each in an environment of its own, because they pin old libraries."""

import subprocess
import sys
import venv

from vg_sym.cache import cache_root


def python_with(requirement):
    """The interpreter of an environment that has this package. It is installed on first use."""
    folder = cache_root() / "peers" / requirement.replace("==", "-")
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not (folder / "installed").exists():
        venv.create(folder, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", requirement], check=True)
        (folder / "installed").touch()
    return python
