"""Decode a text file. What the file marks is trusted; a guess is announced."""

import codecs
import re
from collections.abc import Iterator

from screen._runtime.errors import quoted
from screen._substances.reading import Reading

# UTF-32 first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = ["cp1252", "cp1253", "cp1251", "gbk", "cp932", "cp949", "big5"]
_BAD_BYTE, _NOT_ASCII = "[\udc80-\udcff]", "[^\x00-\x7f]"
_PROBE_BYTES = 1 << 16
_SAVE_AS_UTF8 = "save it as UTF-8 (in Excel, 'CSV UTF-8')"


def as_utf8(data: bytes, reading: Reading) -> bytes:
    """The text as UTF-8, with no byte-order mark or code fence and with one kind of line end."""
    text = _decoded(data, reading)
    while text.startswith(codecs.BOM_UTF8):
        text = text[len(codecs.BOM_UTF8) :]
    probe = text[:_PROBE_BYTES]
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", probe)) > 2 + len(probe) // 50:
        raise reading.error("this is not a text file or a format that can be read. Save the table as .xlsx or CSV.")
    if b"\r" in text:
        text = text.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if text.startswith(b"```"):
        text = b"\n" + text.partition(b"\n")[2].rstrip().removesuffix(b"```")
    return text.removesuffix(b"\x1a")


def _decoded(data: bytes, reading: Reading) -> bytes:
    if encoding := _wide_encoding(data):
        reading.facts["encoding"] = encoding.upper()
        try:
            return data.decode(encoding).encode()
        except UnicodeDecodeError as error:
            raise reading.error(f"its {encoding.upper()} breaks off at byte {error.start:,}. Save it again.") from None
    reading.facts["encoding"] = "UTF-8"
    if data.isascii() or _try_decoding(data, "utf-8") is not None:
        return data
    declared = re.match(rb"""<\?xml[^>]{0,60}encoding=["']([\w-]+)""", data)
    if declared and (text := _try_decoding(data, declared[1].decode())):
        reading.facts["encoding"] = declared[1].decode()
        return text.encode(errors="replace")
    encoding, text = _guess(data.removeprefix(codecs.BOM_UTF8), reading)
    reading.facts["encoding"] = f"{encoding} (guessed)"
    odd = re.search(r"[^\x00-\x7f]", text)
    position = odd.start() if odd else 0
    word = re.search(r"[^,;\t\r\n]*\Z", text[max(0, position - 15) : position])
    example = (word[0] if word else "") + re.split(r"[,;\t\r\n]", text[position : position + 15])[0]
    reading.note("encoding", f"not UTF-8, so read as {encoding}. If {quoted(example)} is garbled, {_SAVE_AS_UTF8}.")
    return text.encode()


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: every other byte of digits and Latin letters is zero.
    even, odd = data[0:200:2], data[1:200:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) and 10 * others.count(0) < len(others):
            return encoding
    return None


def _try_decoding(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeError, LookupError):
        return None


def _guess(data: bytes, reading: Reading) -> tuple[str, str]:
    escaped = data.decode(errors="surrogateescape")
    has_utf8_letters = re.search("[\x80-\ud7ff]", escaped)
    if has_utf8_letters and not re.search(f"{_BAD_BYTE}{_NOT_ASCII}|{_NOT_ASCII}{_BAD_BYTE}", escaped):
        strays = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
        return "UTF-8 with stray cp1252 bytes", escaped.translate(strays)
    for encoding in _likely_code_pages(data):
        if text := _try_decoding(data, encoding):
            return encoding, text
    raise reading.error(f"this is not text in any encoding that can be told. If it is a table, {_SAVE_AS_UTF8}.")


def _likely_code_pages(data: bytes) -> Iterator[str]:
    """Statistics fail on the few odd bytes of a table of numbers, so what chemists write is tried first."""
    for encoding in _CODE_PAGES:
        head = data[:_PROBE_BYTES].decode(encoding, "ignore").lower()
        if len(set(re.findall(r"(?<![a-z])δ ?_?([dph])(?![a-z])", head))) == 3:
            yield encoding
    # Western text has its accents one or two at a time; other scripts come in runs.
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\x7e]){2}", data):
        has_greek_prefix = re.search(rb"(?<![A-Za-z\x80-\xff])[\xe1-\xe5]-[A-Za-z]", data)
        yield "cp1253" if has_greek_prefix else "cp1252"
    from charset_normalizer import from_bytes

    odd_lines = b"\n".join([line[:1000] for line in data.splitlines() if not line.isascii()][:200])
    for match in from_bytes(odd_lines, cp_isolation=_CODE_PAGES[1:]):
        # Half-width katakana are what Chinese and Korean turn into under the Japanese code page.
        if not re.search("[\uff61-\uff9f]", str(match)):
            yield match.encoding
    yield "cp1252"
