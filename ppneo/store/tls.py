"""Tells an untrusted certificate from a server that is down. With routing, the driver reports both alike."""

import socket
import ssl
from urllib.parse import urlsplit

_BOLT_PORT = 7687
_HANDSHAKE_SECONDS = 2


def tls_complaint(uri: str) -> str | None:
    """What is wrong with the certificate at this address, if the address asks for one to be checked."""
    address = urlsplit(uri)
    if not address.scheme.endswith("+s"):
        return None
    try:
        with (
            socket.create_connection((address.hostname, address.port or _BOLT_PORT), _HANDSHAKE_SECONDS) as plain,
            ssl.create_default_context().wrap_socket(plain, server_hostname=address.hostname),
        ):
            return None
    except ssl.SSLCertVerificationError as error:
        return (
            f"The certificate of Neo4j at {uri} is not trusted ({error.verify_message.rstrip('.')}). Name the file of "
            f"its authority in SSL_CERT_FILE, or write {address.scheme}sc:// to accept any certificate."
        )
    except OSError:
        return None
