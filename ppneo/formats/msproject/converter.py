"""Turns other tools' project files into MS Project XML with MPXJ, a Java library.

It runs this module as a process of its own, because a JVM cannot be unloaded.
"""

import subprocess
import sys
import tempfile
import zipfile
from importlib.util import find_spec
from pathlib import Path
from xml.etree.ElementTree import Element

from ppneo.errors import PpneoError
from ppneo.formats.findings import Findings, Harm
from ppneo.formats.limits import check_archive
from ppneo.formats.msproject.source_counts import Counts, count_project, count_source
from ppneo.formats.safe_xml import read_xml

_MOST_SECONDS = 300
_NO_JAVA = 3
"""The exit code of that process when it cannot start a JVM."""


def convert(path: Path, findings: Findings) -> Element:
    """The root of the file's first project, as MS Project XML. What it lacks is counted in the findings."""
    _check(path)
    with tempfile.TemporaryDirectory() as folder:
        converted = Path(folder, "converted.xml")
        command = [sys.executable, "-P", "-m", __name__, str(path.absolute()), str(converted)]
        try:
            run = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_MOST_SECONDS)
        except subprocess.TimeoutExpired:
            raise PpneoError(f"MPXJ did not read {path} in {_MOST_SECONDS} s; save it as MS Project XML.") from None
        if run.returncode == _NO_JAVA:
            raise PpneoError(f"Reading {path} needs a full Java; install one, or set JAVA_HOME.")
        if run.returncode:
            reason = run.stderr.strip().rpartition("\n")[2]
            raise PpneoError(f"MPXJ cannot read {path} ({reason}); save it as MS Project XML.")
        project = read_xml(converted)
    other_projects = int(run.stdout.split()[-1]) - 1
    findings.leave_out("projects after the file's first", other_projects, harm=Harm.LOSES_WORK)
    _report_losses(count_source(path), count_project(project), other_projects, findings)
    return project


def _report_losses(source: Counts, converted: Counts, other_projects: int, findings: Findings) -> None:
    why = "of those other projects, or that MPXJ lost" if other_projects else "that MPXJ lost in converting the file"
    for noun, before, after in zip(Counts._fields, source, converted, strict=True):
        findings.leave_out(f"{noun} {why}", max(before - after, 0), harm=Harm.LOSES_WORK)


def _check(path: Path) -> None:
    if zipfile.is_zipfile(path):
        check_archive(path)
    if find_spec("mpxj") is None:
        raise PpneoError(f"Reading {path} needs MPXJ: pip install mpxj jpype1, or save it as MS Project XML.")


def _main(source: str, target: str) -> None:
    """In the other process: write the first project to `target`, and print how many projects there are."""
    import jpype
    import mpxj  # noqa: F401  (puts its jars on the class path)

    try:
        jpype.startJVM("-Djava.awt.headless=true", "-XX:TieredStopAtLevel=1")
    except (OSError, ValueError, RuntimeError):
        sys.exit(_NO_JAVA)
    projects = jpype.JClass("org.mpxj.reader.UniversalProjectReader")().readAll(source)
    if not projects or projects[0] is None:
        sys.exit("it is no project file that MPXJ knows")
    jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(projects[0], target)
    print(len(projects))


if __name__ == "__main__":
    _main(*sys.argv[1:])
