"""Downloads of Neo4j's real jars, from a mirror and through a proxy that the tests serve on loopback."""

import base64
import os
import shutil
import threading
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlsplit

import pytest

from ppneo import PpneoError, settings
from ppneo.server import jars
from ppneo.server.configuration import free_port
from ppneo.server.local import LocalServer
from ppneo.server.maven_settings import MavenSettings


class Handler(BaseHTTPRequestHandler):
    def answer(self, status, body=b"", **headers):
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


class Mirror(Handler):
    """Serves the real jars, once it has given the answers that a test has put in `server.mishaps`."""

    def do_GET(self):
        self.server.requests.append(self.headers)
        if self.server.mishaps:
            self.answer(*self.server.mishaps.pop(0), **{"Retry-After": 0})
        else:
            self.answer(200, (self.server.folder / self.path.removeprefix("/maven/")).read_bytes())


class Proxy(Handler):
    def do_GET(self):
        self.server.requests.append(self.headers)
        target = urlsplit(self.path)
        with closing(HTTPConnection("127.0.0.1", target.port)) as upstream:
            upstream.request("GET", target.path)
            response = upstream.getresponse()
            self.answer(response.status, response.read())


@pytest.fixture(scope="module")
def originals(neo4j_jars):
    """The folder of the real jars, and its two smallest."""
    folder = settings.cache() / f"neo4j-{jars.VERSION}"
    smallest = sorted(neo4j_jars, key=lambda jar: jar.stat().st_size)[:2]
    return folder, [jar.relative_to(folder).as_posix() for jar in smallest]


@pytest.fixture(autouse=True)
def cache(originals, tmp_path, monkeypatch):
    """An empty cache and home, a list of only those two jars, and a Central that nothing listens at."""
    lines = [line for line in jars.LIST.read_text().splitlines(keepends=True) if line.split()[1] in originals[1]]
    (tmp_path / "jars.sha256").write_text("".join(lines))
    monkeypatch.setattr(jars, "LIST", tmp_path / "jars.sha256")
    monkeypatch.setattr("jgo.constants.MAVEN_CENTRAL_URL", f"http://127.0.0.1:{free_port()}")
    for name in [name for name in os.environ if name.lower().endswith("_proxy") or name == "NETRC"]:
        monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PPNEO_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def serve(originals):
    with ExitStack() as stack:

        def start(handler):
            server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), handler))
            server.requests, server.mishaps, server.folder = [], [], originals[0]
            server.url = f"http://127.0.0.1:{server.server_port}/maven"
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            stack.callback(server.shutdown)
            return server

        yield start


@pytest.fixture
def mirror(serve):
    return serve(Mirror)


@pytest.fixture
def maven(tmp_path):
    """Writes ~/.m2/settings.xml, with a list of entries for each of mirrors, proxies and servers."""

    def element(name, content):
        if isinstance(content, dict):
            content = "".join(element(*child) for child in content.items())
        return f"<{name}>{content}</{name}>"

    def write(**sections):
        entry = {"mirrors": "mirror", "proxies": "proxy", "servers": "server"}
        body = [element(name, "".join(element(entry[name], row) for row in rows)) for name, rows in sections.items()]
        (tmp_path / ".m2").mkdir(exist_ok=True)
        text = f'<settings xmlns="http://maven.apache.org/SETTINGS/1.2.0">{"".join(body)}</settings>'
        (tmp_path / ".m2" / "settings.xml").write_text(text, encoding="utf-8")

    return write


@pytest.fixture
def gets_the_jars(cache, originals):
    folder, paths = originals
    return lambda: {jar.read_bytes() for jar in jars.jars(cache)} == {(folder / path).read_bytes() for path in paths}


def mirror_at(url, **more):
    return {"id": "ours", "mirrorOf": "*", "url": url} | more


def proxy_at(port, **more):
    return {"host": "127.0.0.1", "port": port} | more


def basic(login):
    return f"Basic {base64.b64encode(login.encode()).decode()}"


def test_a_mirror_takes_the_place_of_central_and_is_asked_once(mirror, maven, gets_the_jars):
    maven(mirrors=[mirror_at(mirror.url + "/")])
    assert gets_the_jars() and gets_the_jars()
    assert len(mirror.requests) == 2


def test_a_mirror_may_be_a_folder(originals, maven, gets_the_jars):
    maven(mirrors=[mirror_at(originals[0].as_uri())])
    assert gets_the_jars()


def test_a_mirror_gets_the_login_and_headers_of_its_own_server_entry(mirror, maven, gets_the_jars, monkeypatch):
    monkeypatch.setenv("MIRROR_PASSWORD", "sésame")
    headers = {"httpHeaders": {"property": {"name": "Private-Token", "value": "token"}}}
    ours = {"id": "ours", "username": "me", "password": "${env.MIRROR_PASSWORD}", "configuration": headers}
    maven(mirrors=[mirror_at(mirror.url)], servers=[{"id": "other", "username": "you", "password": "secret"}, ours])
    assert gets_the_jars()
    assert {(each["Authorization"], each["Private-Token"]) for each in mirror.requests} == {
        (basic("me:sésame"), "token")
    }


def test_an_encrypted_password_is_not_sent(mirror, maven, gets_the_jars, caplog):
    maven(mirrors=[mirror_at(mirror.url)], servers=[{"id": "ours", "username": "me", "password": "{c2VjcmV0=}"}])
    assert gets_the_jars()
    assert "Authorization" not in mirror.requests[0]
    assert "'ours'" in caplog.text and "is encrypted" in caplog.text


def test_netrc_is_honoured(mirror, gets_the_jars, monkeypatch, tmp_path):
    monkeypatch.setattr("jgo.constants.MAVEN_CENTRAL_URL", mirror.url)
    (tmp_path / ".netrc").write_text("machine 127.0.0.1 login me password secret\n")
    assert gets_the_jars()
    assert mirror.requests[0]["Authorization"] == basic("me:secret")


def test_the_proxy_in_the_maven_settings_is_used_with_its_login(mirror, serve, maven, gets_the_jars):
    proxy = serve(Proxy)
    proxies = [proxy_at(free_port(), active="false"), proxy_at(proxy.server_port, username="me", password="a@b:c/d")]
    maven(mirrors=[mirror_at(mirror.url)], proxies=proxies)
    assert gets_the_jars()
    assert [each["Proxy-Authorization"] for each in proxy.requests] == [basic("me:a@b:c/d")] * 2


@pytest.mark.parametrize(("no_proxy", "relayed"), [("", 2), ("127.0.0.1", 0)])
def test_the_environments_proxy_is_used(mirror, serve, gets_the_jars, monkeypatch, no_proxy, relayed):
    proxy = serve(Proxy)
    monkeypatch.setattr("jgo.constants.MAVEN_CENTRAL_URL", mirror.url)
    monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{proxy.server_port}")
    monkeypatch.setenv("NO_PROXY", no_proxy)
    assert gets_the_jars()
    assert len(proxy.requests) == relayed


def test_the_environments_proxy_goes_before_mavens(mirror, serve, maven, gets_the_jars, monkeypatch):
    proxy = serve(Proxy)
    maven(mirrors=[mirror_at(mirror.url)], proxies=[proxy_at(free_port())])
    monkeypatch.setenv("HTTP_PROXY", f"http://127.0.0.1:{proxy.server_port}")
    assert gets_the_jars()
    assert len(proxy.requests) == 2


@pytest.mark.parametrize(
    ("patterns", "chosen"),
    [
        (["*", "central"], 1),
        (["snapshots", "external:*", "*"], 1),
        (["*,!central", "other, central"], 1),
        (["external:http:*", "central-snapshots"], None),
    ],
)
def test_the_mirror_is_chosen_as_maven_does(maven, patterns, chosen):
    maven(mirrors=[mirror_at(f"file:/{place}", mirrorOf=pattern) for place, pattern in enumerate(patterns)])
    found = MavenSettings().mirror_of_central()
    assert (found and found.url) == (chosen and f"file:/{chosen}")


@pytest.mark.parametrize(
    ("url", "port"),
    [
        ("https://mirror.example", 2),
        ("http://mirror.example", 1),
        ("https://plain.example", 1),
        ("https://Mirror.Inside.example:8443/maven", None),
    ],
)
def test_the_proxy_is_chosen_as_maven_does(maven, url, port):
    for_https = proxy_at(2, protocol="https", nonProxyHosts="plain.example|*.inside.example")
    maven(proxies=[proxy_at(1, nonProxyHosts="*.inside.example"), for_https])
    assert MavenSettings().proxy_for(url) == (port and f"http://127.0.0.1:{port}")


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"mirrors": [mirror_at("<")]}, "Cannot read the Maven settings"),
        ({"mirrors": [mirror_at("${env.NOT_SET}/maven")]}, "'ours' .* has no usable url"),
        ({"mirrors": [mirror_at("file:/", blocked="true")]}, "blocks Maven Central"),
        ({"proxies": [proxy_at("eighty")]}, "no usable host and port"),
    ],
)
def test_settings_that_cannot_work_are_named(cache, maven, sections, words):
    maven(**sections)
    with pytest.raises(PpneoError, match=words) as refusal:
        jars.jars(cache)
    assert "settings.xml" in str(refusal.value)


def test_a_refusal_names_the_mirror_but_not_its_password(cache, mirror, maven):
    maven(mirrors=[mirror_at(mirror.url.replace("//", "//me:secret@"))])
    mirror.mishaps += [(401,)] * 2
    with pytest.raises(PpneoError, match=r"from 127\.0\.0\.1:\d+, the mirror in .*settings\.xml \(401") as refusal:
        jars.jars(cache)
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize("mishap", [(429,), (200, b"garbled")])
def test_one_bad_answer_is_survived(mirror, maven, gets_the_jars, mishap):
    maven(mirrors=[mirror_at(mirror.url)])
    mirror.mishaps.append(mishap)
    assert gets_the_jars()
    assert len(mirror.requests) == 3


def test_a_jar_that_is_not_the_listed_one_is_neither_kept_nor_run(cache, originals, mirror, maven, cli):
    maven(mirrors=[mirror_at(mirror.url)])
    another_jar = next(originals[0].rglob("neo4j-kernel-*.jar")).read_bytes()
    mirror.mishaps += [(200, another_jar)] * 4
    refused = cli("server", "start")
    assert refused.code == 2
    assert "does not have the SHA-256 that ppneo expects" in refused.err
    assert [file.name for file in cache.rglob("*") if file.is_file() and file.name != "lock"] == []
    assert not (LocalServer().home / "java.args").exists()


def test_jars_in_mavens_layout_are_used_with_no_download(cache, originals, gets_the_jars):
    """That is how earlier versions of ppneo left them."""
    folder, paths = originals
    for path in paths:
        (cache / folder.name / path).parent.mkdir(parents=True)
        shutil.copyfile(folder / path, cache / folder.name / path)
    assert gets_the_jars()


def test_the_list_is_of_this_version(monkeypatch):
    monkeypatch.undo()
    assert jars.LIST.read_text().split()[1] == f"org/neo4j/neo4j/{jars.VERSION}/neo4j-{jars.VERSION}.jar"
