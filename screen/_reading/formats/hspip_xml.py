"""HSPiP's .hsdx: XML with one `Chemical` element for each substance."""

import re
from collections.abc import Iterator

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, XMLParser

from screen._reading.formats.grid import from_records
from screen._reading.formats.limits import CELL_TOO_LONG, MAX_CELL_CHARACTERS, MIB
from screen._reading.raw_table import RawTable
from screen._runtime.errors import quoted
from screen._substances.reading import Reading

_RECORD = "chemical"
_MAX_DEPTH = 100

Record = dict[str, str | None]


class _Collector:
    """A parser target that keeps the records and builds no tree."""

    def __init__(self, reading: Reading) -> None:
        self.finished: list[Record] = []
        self._reading = reading
        self._record: Record = {}
        self._record_depth: int | None = None
        self._depth = self._rows = 0
        self._text = ""
        self._names: dict[str, str] = {}

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise self._reading.error(f"its elements nest beyond the limit of {_MAX_DEPTH}. Save it again from HSPiP.")
        self._text = ""
        if self._record_depth is None and self._name(tag).lower() == _RECORD:
            self._record_depth = self._depth
            self._rows += 1
            self._record = {key: value for key, value in attributes.items() if not key.startswith("{")}

    def data(self, text: str) -> None:
        if self._record_depth is not None:
            self._text += text
            if len(self._text) > MAX_CELL_CHARACTERS:
                raise self._reading.error(f"Chemical {self._rows} {CELL_TOO_LONG}")

    def end(self, tag: str) -> None:
        if self._depth == self._record_depth:
            self.finished.append(self._record)
            self._record_depth = None
        elif self._record_depth is not None:
            name, text = self._name(tag), self._text
            if self._record.setdefault(name, text) != text:
                raise self._reading.error(f"Chemical {self._rows} gives {quoted(name)} twice. Remove one.")
        self._text = ""
        self._depth -= 1

    def _name(self, tag: str) -> str:
        """Without its namespace, and with .NET's escapes such as `_x0020_` undone."""
        if tag not in self._names:
            local = tag.rpartition("}")[2]
            self._names[tag] = re.sub(r"_x([0-9A-C][0-9A-F]{3})_", lambda code: chr(int(code[1], 16)), local)
        return self._names[tag]


def read_hspip_xml(data: bytes, reading: Reading) -> RawTable:
    reading.facts["format"] = "HSPiP .hsdx"
    return from_records(_records(data.lstrip(), reading), reading)


def _records(data: bytes, reading: Reading) -> Iterator[Record]:
    collector = _Collector(reading)
    # The text is UTF-8 by now, whatever its declaration says.
    parser = XMLParser(target=collector, encoding="utf-8")
    has_records = False
    try:
        for start in range(0, len(data), MIB):
            parser.feed(data[start : start + MIB])
            has_records |= bool(collector.finished)
            yield from collector.finished
            collector.finished.clear()
        parser.close()
    except DefusedXmlException:
        raise reading.error("it declares XML entities, which are not read. Remove its DOCTYPE.") from None
    except ParseError as error:
        raise reading.error(f"this is not well-formed XML ({error}). Correct it there, or save it again.") from None
    yield from collector.finished
    if not has_records and not collector.finished:
        raise reading.error("it has no Chemical elements, as HSPiP's .hsdx files do. Save the table as .xlsx or CSV.")
