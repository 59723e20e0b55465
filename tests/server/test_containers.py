"""All that the tests' use of testcontainers does before it needs a Docker engine."""

from contextlib import closing

import pytest
from docker.models.containers import _create_container_args
from testcontainers.core.config import testcontainers_config

from ppneo.server.jars import VERSION
from tests.support.containers import docker_answers, neo4j_container

# Given a version, docker-py does not ask the engine for one.
API_VERSION = "1.44"


@pytest.fixture(autouse=True)
def no_engine(monkeypatch, tmp_path):
    monkeypatch.setenv("DOCKER_HOST", f"unix://{tmp_path}/none")
    monkeypatch.delenv("DOCKER_AUTH_CONFIG", raising=False)
    monkeypatch.setattr(testcontainers_config, "tc_properties", {})


def test_the_request_for_the_container_publishes_bolt_on_loopback_only():
    container = neo4j_container(version=API_VERSION)
    container._configure()
    with closing(container.get_docker_client().client) as client:
        # What `DockerContainer.start` passes on, through the steps by which docker-py makes its request of that.
        passed = {"image": container.image, "command": None, "environment": container.env, "ports": container.ports}
        request = client.api.create_container_config(**_create_container_args(passed | {"version": API_VERSION}))
    assert request["Image"].endswith(f"neo4j:{VERSION}-community")
    assert request["HostConfig"]["PortBindings"] == {"7687/tcp": [{"HostIp": "127.0.0.1", "HostPort": ""}]}
    assert set(request["Env"]) == {
        f"NEO4J_AUTH=neo4j/{container.password}",
        "NEO4J_dbms_usage__report_enabled=false",
        "NEO4J_client_allow__telemetry=false",
    }
    assert testcontainers_config.ryuk_disabled


def test_without_an_engine_docker_is_not_used():
    assert not docker_answers()
