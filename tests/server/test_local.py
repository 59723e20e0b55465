import json
import os
import socket
import stat

import psutil
import pytest

from ppneo import PpneoError, settings
from ppneo.server import jars
from ppneo.server.configuration import choose_port, free_port, java_options, last_port, neo4j_conf
from ppneo.server.local import LocalServer
from tests.support.processes import eventually, fetched
from tests.support.servers import SHORT_LIVED_JAVA


@pytest.mark.usefixtures("neo4j_jars")
def test_a_server_from_first_start_through_a_crash_to_its_stop(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("PPNEO_HOME", str(tmp_path / "a hôme"))
    monkeypatch.setenv("JAVA_TOOL_OPTIONS", SHORT_LIVED_JAVA)
    server, ports = LocalServer(), ("--bolt-port", free_port(), "--http-port", free_port())
    try:
        started = cli("server", "start", *ports, "--json").json
        process = psutil.Process(started["pid"])
        assert {each.laddr.ip for each in process.net_connections() if each.status == "LISTEN"} <= {
            "127.0.0.1",
            "::ffff:127.0.0.1",
        }
        assert stat.S_IMODE(server.password_file.stat().st_mode) == 0o600
        assert started["password"] not in " ".join(process.cmdline()) + (server.home / "java.args").read_text()
        assert cli("server", "start", "--json").json == cli("server", "status", "--json").json == started
        assert "other ports" in cli("server", "start", "--bolt-port", free_port()).err
        (tmp_path / "copy").mkdir()
        (tmp_path / "copy" / "index.html").write_text("a Browser")
        assert cli("server", "start", "--browser", tmp_path / "copy").code == 0
        links = cli("browser", "--json").json
        assert fetched(links["browser"]) == "a Browser"
        assert "<carousel" in fetched(links["guide_url"])
        assert "running with the plugin" in cli("server", "start", "--no-plugin").err
        assert cli("plugin", "status").out == "The plugin is loaded.\n"
        assert cli("demo").code == 0
        shown = cli("show").out

        process.kill()
        process.wait()
        assert cli("server", "status").code == 2
        monkeypatch.setattr(jars, "_download", lambda *_: pytest.fail("it went to the network again"))
        assert cli("server", "start", *ports, "--no-plugin", "--json").json["password"] == started["password"]
        assert cli("plugin", "status", "--json").json["loaded"] is False
        assert "has not loaded it" in cli("plugin", "refuse-cycles", "on").err
        assert cli("show").out == shown
    finally:
        stopped = cli("server", "stop")
    assert stopped.out == "Stopped.\n"
    assert eventually(lambda: choose_port(None, ports[1], "") == ports[1])


def test_a_plugin_is_only_built_under_a_name_that_neo4j_loads(cli, tmp_path):
    refused = cli("plugin", "build", tmp_path)
    assert (refused.code, str(tmp_path / "ppneo.jar") in refused.err) == (2, True)


@pytest.mark.parametrize(("size", "megabytes"), [("2g", 2048), (" 1.5GiB", 1536), ("512m", 512)])
def test_the_heap_is_sized_by_the_users_own_setting(tmp_path, size, megabytes):
    (own := tmp_path / "own.conf").write_text(f"server.memory.heap.max_size={size}\n")
    assert f"-Xmx{megabytes}m" in java_options(own)


def test_a_heap_size_that_is_none_is_refused(tmp_path):
    (own := tmp_path / "own.conf").write_text("server.memory.heap.max_size=plenty\n")
    with pytest.raises(PpneoError, match=r"'plenty' in .*own\.conf; write a size"):
        java_options(own)


def test_a_stale_process_id_is_never_signalled(cli):
    server = LocalServer()
    server.home.mkdir(parents=True)
    (server.home / "server.json").write_text(json.dumps({"pid": os.getpid(), "bolt_port": 1, "http_port": 2}))
    assert cli("server", "stop").out == "It was not running.\n"
    assert not (server.home / "server.json").exists()


def test_a_taken_port_is_refused_if_it_was_asked_for_and_else_avoided(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = cli("server", "start", "--bolt-port", port)
        assert choose_port(None, port, "--bolt-port") != port
    assert (refused.code, refused.err) == (
        2,
        f"ppneo: Port {port} is taken or not allowed; choose another with --bolt-port.\n",
    )


def test_a_server_that_had_to_avoid_a_port_comes_back_on_the_same_other_one(tmp_path):
    conf, before = tmp_path / "neo4j.conf", free_port()
    assert last_port(conf, "bolt") is None
    conf.write_text(neo4j_conf(before, 7474, tmp_path / "own.conf"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert choose_port(None, taken.getsockname()[1], "--bolt-port", last_port(conf, "bolt")) == before


@pytest.fixture
def copied_cache(neo4j_jars, tmp_path):
    """The real jars under other names, with the two smallest as copies that may be damaged."""
    originals = sorted(neo4j_jars, key=lambda jar: jar.stat().st_size)
    for file in (settings.cache() / f"neo4j-{jars.VERSION}").rglob("*.*"):
        if file.is_file():
            copy = tmp_path / file.relative_to(settings.cache())
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(file.read_bytes()) if file in originals[:2] or file.suffix == ".json" else copy.symlink_to(
                file
            )
    return tmp_path, [tmp_path / jar.relative_to(settings.cache()) for jar in originals[:2]]


def test_damaged_jars_are_fetched_again(copied_cache):
    cache, (cut, scrambled) = copied_cache
    originals = cut.read_bytes(), scrambled.read_bytes()
    cut.write_bytes(originals[0][:100])
    scrambled.write_bytes(bytes(500) + originals[1][500:])
    assert {cut, scrambled} < set(jars.jars(cache))
    assert (cut.read_bytes(), scrambled.read_bytes()) == originals


def test_a_download_that_fails_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr("jgo.constants.MAVEN_CENTRAL_URL", f"http://127.0.0.1:{free_port()}")
    with pytest.raises(PpneoError, match=r"Could not download Neo4j .* try again"):
        jars.jars(tmp_path)
