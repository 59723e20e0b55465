"""Who gets in. Every request passes `Access.admit`, and every answer `Access.seal`, whatever its route."""

import secrets
from collections.abc import Iterable
from datetime import timedelta
from urllib.parse import urlsplit

from flask import Response, g, request
from werkzeug.exceptions import Forbidden, Unauthorized

from ppneo.errors import PpneoError
from ppneo.plan.values import quote
from ppneo.web.links import Links, digest

OWNER = "owner"
"""The author of edits that are made with the link that `ppneo web` prints."""
_COOKIE_LIFE = timedelta(days=365)
_DEFAULT_PORTS = {"http": 80, "https": 443}
_CONTENT_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; img-src 'self'; style-src 'self'; "
    # The chart library places its rows and bars with style attributes.
    "style-src-attr 'unsafe-inline'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _CONTENT_POLICY,
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}


def origin_of(url: str) -> str:
    """An address as a browser gives it in `Origin`."""
    mistake = PpneoError(
        f"{quote(url)} is no address for the page; write it as https://plan.example.com, with no path."
    )
    try:
        parts = urlsplit(url)
        port = parts.port
    except ValueError:
        raise mistake from None
    if parts.scheme not in _DEFAULT_PORTS or not parts.hostname or parts.path.strip("/") or parts.query:
        raise mistake
    host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
    return f"{parts.scheme}://{host}" + ("" if port in (None, _DEFAULT_PORTS[parts.scheme]) else f":{port}")


class Access:
    """Admits a request that is meant for one of `origins`, comes from no other, and has a token.

    `token` is the owner's. Without one, only personal links get in.
    """

    def __init__(self, origins: Iterable[str], token: str | None, links: Links) -> None:
        self._origin_by_host = {urlsplit(origin).netloc: origin for origin in origins}
        self._token, self._links = token, links

    def admit(self) -> None:
        """Raises an HTTP error, or sets `g.origin` and `g.author`."""
        g.origin = self._origin_by_host.get(request.headers.get("Host", "").lower())
        if g.origin is None:
            raise Forbidden("The page is not served under this name; start `ppneo web` with it as --url.")
        if not _is_from(g.origin):
            raise Forbidden("Only the page itself may ask this.")
        g.author = self._holder(_given_token())
        if g.author is None:
            raise Unauthorized("Open the link that `ppneo web` printed, or your personal link. An old one has ended.")

    def seal(self, response: Response) -> Response:
        """Add the headers that confine the page, and turn a link's token into a cookie."""
        response.headers.update(_HEADERS)
        response.headers.setdefault("Cache-Control", "no-store")
        if g.get("author") and (token := request.args.get("token")):
            response.headers["Cache-Control"] = "no-store"
            # Lax lets a link in a mail open a view. Such a request can only read, and its sender sees no answer.
            is_secure = g.origin.startswith("https:")
            response.set_cookie(_cookie_name(), token, _COOKIE_LIFE, httponly=True, samesite="Lax", secure=is_secure)
        return response

    def _holder(self, token: str) -> str | None:
        if self._token and secrets.compare_digest(digest(token), digest(self._token)):
            return OWNER
        return self._links.holder(token)


def _is_from(origin: str) -> bool:
    """Browsers name the origin of all that can write. Of a read they at least say whether it is another site's."""
    if request.method not in ("GET", "HEAD") or "Origin" in request.headers:
        return request.headers.get("Origin") == origin
    opens_the_page = request.path == "/" and request.headers.get("Sec-Fetch-Mode") == "navigate"
    return opens_the_page or request.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")


def _given_token() -> str:
    bearer = request.authorization and request.authorization.token
    return request.args.get("token") or bearer or request.cookies.get(_cookie_name(), "")


def _cookie_name() -> str:
    """All ports of a host share their cookies, so two pages there need two names."""
    return f"ppneo_{urlsplit(g.origin).port or 'token'}"
