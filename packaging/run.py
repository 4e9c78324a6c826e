"""Run Incerta from a checkout, in an environment of its own that is made on first use.

python packaging/run.py [ARGUMENTS]          incerta: with no arguments, the window
python packaging/run.py test [ARGUMENTS]     the tests; arguments go to pytest
python packaging/run.py lint                 ruff, mypy and the import contracts
python packaging/run.py benchmark [NAME…]    tests/benchmarks/bench_NAME.py; with no name, all
"""

import hashlib
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
SCRIPTS = ENVIRONMENT / ("Scripts" if sys.platform == "win32" else "bin")
PYTHON = SCRIPTS / "python"
OLDEST_PYTHON = (3, 11)


def install(extra: str) -> None:
    """Install the project with `extra`, unless that was done since pyproject.toml last changed."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + str(ROOT).encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text(encoding="utf-8") == wanted:
        return
    print(f"Setting up {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    if not any(SCRIPTS.glob("pip*")):
        venv.create(ENVIRONMENT, with_pip=True)
    target = f".[{extra}]" if extra else "."
    command = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)
    if subprocess.call(command, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The set-up failed. It needs to reach PyPI; the reason is above.")
    stamp.write_text(wanted, encoding="utf-8")


def run_all(*commands: tuple[str | Path, ...]) -> int:
    """Run every command, even after one fails. The worst exit code."""
    return max(abs(subprocess.call(command, cwd=ROOT)) for command in commands)


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Incerta needs Python 3.11 or later.")
    task, rest = "".join(arguments[:1]), arguments[1:]
    install(task if task in ("test", "lint", "benchmark") else "")
    if task == "test":
        return run_all(
            (
                PYTHON,
                "-m",
                "pytest",
                *(rest or ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadfile"]),
            )
        )
    if task == "lint":
        ruff = (PYTHON, "-m", "ruff")
        return run_all(
            (*ruff, "check"),
            (*ruff, "format", "--check"),
            (PYTHON, "-m", "mypy"),
            (SCRIPTS / "lint-imports",),
        )
    if task == "benchmark":
        folder = ROOT / "tests" / "benchmarks"
        modules = [f"bench_{name}" for name in rest] or sorted(
            path.stem for path in folder.glob("bench_*.py")
        )
        return run_all(*((PYTHON, "-m", f"tests.benchmarks.{module}") for module in modules))
    return subprocess.call((PYTHON, "-m", "incerta", *arguments))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
