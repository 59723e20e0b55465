"""The core must load on Windows, and without the packages that only the extras bring."""

import ast
import subprocess
import sys

from tests.support.processes import ROOT

UNIX_ONLY = {"curses", "fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}
IMPORT_EVERYTHING = """
import importlib, pkgutil, sys
sys.modules.update(dict.fromkeys(["pymetis", "mpi4py", "jpype", "mpxj"]))
import ppneo
for module in pkgutil.walk_packages(ppneo.__path__, "ppneo."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
"""


def imported_at_module_level(file):
    for statement in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(statement, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in statement.names)
        elif isinstance(statement, ast.ImportFrom):
            yield statement.module.partition(".")[0]


def test_no_module_imports_what_only_unix_has():
    imported = {name for file in (ROOT / "ppneo").rglob("*.py") for name in imported_at_module_level(file)}
    assert "numpy" in imported
    assert imported & UNIX_ONLY == set()


def test_every_module_loads_without_the_extras():
    run = subprocess.run([sys.executable, "-c", IMPORT_EVERYTHING], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
