"""The tests' Neo4j in a Docker container, where there is an engine on this machine."""

import gc
import os
import warnings
from contextlib import closing, contextmanager

import docker
import yaml

from ppneo.settings import Address
from tests.support.processes import ROOT

LOOPBACK = "127.0.0.1"


def docker_answers():
    """Whether an engine answers whose published ports we can reach on loopback."""
    with warnings.catch_warnings(action="ignore"):
        try:
            with closing(docker.from_env(timeout=5)) as client:
                answers = client.ping() and _shares_our_loopback()
        except (docker.errors.DockerException, OSError):
            answers = False
        gc.collect()  # A client that could not connect leaves its socket open.
    return answers


def _shares_our_loopback():
    """An engine on another machine does not, nor does the one around a container that the tests run in."""
    from testcontainers.core.docker_client import DockerClient
    from testcontainers.core.utils import inside_container

    engine = DockerClient()
    with closing(engine.client):
        return engine.host() in ("localhost", LOOPBACK) and not inside_container()


def neo4j_container(**client_options):
    """A container of the image that docker-compose.yml names, not yet started."""
    from testcontainers.community.neo4j import Neo4jContainer
    from testcontainers.core.config import testcontainers_config

    # Ryuk, which removes the containers of a killed run, would publish a port of its own on every address.
    testcontainers_config.ryuk_disabled = True
    image = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["neo4j"]["image"]
    container = Neo4jContainer(image, username="neo4j", password=os.urandom(12).hex(), docker_client_kw=client_options)
    container.with_env("NEO4J_dbms_usage__report_enabled", "false")
    container.with_env("NEO4J_client_allow__telemetry", "false")
    # `with_bind_ports` takes no address. `ports` goes to docker-py as it is, where this means any free port on one.
    container.ports[str(container.port)] = (LOOPBACK, None)
    return container


@contextmanager
def in_docker():
    """The address of a new Neo4j in a container."""
    with neo4j_container() as container:
        port = container.get_exposed_port(container.port)
        yield Address(f"bolt://{LOOPBACK}:{port}", container.username, container.password)
