"""Parses XML that anybody may have written.

Entities and very deep nesting are refused, since they can use up memory.
"""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from ppneo.errors import PpneoError
from ppneo.formats.limits import MOST_XML_DEPTH
from ppneo.formats.text import read_text

_MARKS_AND_SPACE = b"\xef\xbb\xbf\xfe\xff\0 \t\r\n"
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"'](?!(?i:utf))([\w.-]+)")


def read_xml(path: Path) -> Element:
    """The root element. Tags lose their namespace."""
    parser = DefusedXMLParser(target=_Builder(path))
    try:
        parser.feed(read_text(path, _declared_encoding(path)).lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise PpneoError(f"{path} declares XML entities, which are refused; remove its DOCTYPE.") from None
    except ParseError as error:
        raise PpneoError(f"{path} is not well-formed XML ({error}); save it again.") from None
    return root


def is_xml(path: Path) -> bool:
    """Whether the file begins with a tag, after any byte-order mark and white space."""
    return _beginning(path).lstrip(_MARKS_AND_SPACE).startswith(b"<")


def _declared_encoding(path: Path) -> str | None:
    """The encoding that the XML declaration names, unless it is a UTF, which `read_text` recognises by itself."""
    declared = _DECLARED.match(_beginning(path))
    return declared[1].decode() if declared else None


def _beginning(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


class _Builder(TreeBuilder):
    """Builds the tree without namespaces, and keeps it within the limit of depth."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self._path, self._depth = path, 0

    def start(self, tag: str, attributes: dict[Any, Any], /) -> Element:
        self._depth += 1
        if self._depth > MOST_XML_DEPTH:
            raise PpneoError(f"{self._path} is nested deeper than the limit of {MOST_XML_DEPTH}; it is no plan.")
        return super().start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str, /) -> Element:
        self._depth -= 1
        return super().end(tag.rpartition("}")[2])
