"""What can be checked of docker-compose.yml without a Docker engine."""

import subprocess
import sys

import yaml

from ppneo.server.configuration import neo4j_conf
from ppneo.server.jars import VERSION
from tests.support.plans import NOW
from tests.support.processes import ROOT, eventually, serving

FILE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]


def test_it_follows_the_compose_specification():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE]
    assert subprocess.run(command).returncode == 0


def test_its_neo4j_is_as_private_as_the_local_one(tmp_path):
    neo4j = SERVICES["neo4j"]
    assert neo4j["image"] == f"neo4j:{VERSION}-community"
    assert all(port.startswith("127.0.0.1:") for port in neo4j["ports"])
    for setting in ("dbms.usage_report.enabled", "client.allow_telemetry"):
        assert f"{setting}=false" in neo4j_conf(1, 2, tmp_path / "none")
        assert neo4j["environment"]["NEO4J_" + setting.replace("_", "__").replace(".", "_")] == "false"


def test_its_health_check_tells_a_running_service_from_a_stopped_one(graph, tmp_path):
    command, option, port = SERVICES["ppneo"]["command"]
    assert (command, option) == ("serve", "--metrics-port")
    with serving(tmp_path, "--now", NOW) as served:
        probe = [sys.executable, "-c", SERVICES["ppneo"]["healthcheck"]["test"][-1].replace(port, str(served.port))]
        eventually(lambda: subprocess.run(probe, capture_output=True).returncode == 0)
    assert subprocess.run(probe, capture_output=True).returncode != 0
