"""Install the project with each dependency at the lowest version that pyproject.toml declares, and run commands.py.

Their own dependencies come at the newest versions allowed, as they would for a user.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
INSTALL = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--reinstall-package", "restore"]


def pinned(requirement: str) -> str:
    """numba>=1.2,<1.3 becomes numba==1.2."""
    if not (found := re.fullmatch(r"([\w.-]+)>=([\w.]+)(,<[\w.]+)?", requirement)):
        raise SystemExit(f"pyproject.toml: write {requirement} as NAME>=VERSION or NAME>=VERSION,<VERSION")
    return f"{found[1]}=={found[2]}"


def main() -> int:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    if oldest != f"{sys.version_info.major}.{sys.version_info.minor}":
        raise SystemExit(f"The lowest versions have no wheels for newer Pythons: run this with Python {oldest}.")
    pins = [pinned(requirement) for requirement in project["dependencies"]]
    print("Installing", *pins, flush=True)
    with tempfile.TemporaryDirectory() as folder:
        venv.create(folder, symlinks=sys.platform != "win32")
        python = Path(folder) / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        failed = subprocess.run([*INSTALL, "--python", python, ROOT, *pins]).returncode
        return failed or subprocess.run([python, ROOT / ".ci" / "commands.py"]).returncode


if __name__ == "__main__":
    sys.exit(main())
