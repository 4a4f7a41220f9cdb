"""Bytes to text, for every format."""

import codecs
import re
from collections.abc import Callable

from kg_rz.common.errors import InputError
from kg_rz.common.fronts import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_SAMPLE = 65536
# Hints at another code page than Windows-1252: a byte that it lacks, or, within a word, one that it
# reads as a symbol and Central European code pages read as a letter.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[a-zA-Z][\xa3\xb3\xb9\xbf][a-z]")


class DecodingError(InputError):
    """The bytes cannot be decoded as text. `line` is where, if one line is at fault."""

    def __init__(self, problem: str, line: int | None = None) -> None:
        super().__init__(problem)
        self.line = line


def decode(data: bytes, encoding: str | None, note: Callable[[str], None]) -> str:
    """The text, with `\\n` for every kind of line end. A byte-order mark wins over `encoding`."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data[:_SAMPLE])
    encoding = encoding or _declared(data)
    if encoding is None and _looks_binary(data[:_SAMPLE]):
        raise DecodingError("this is a binary file, not text. Export it as CSV or JSON.")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
        if encoding or _mostly_utf8(data):
            raise DecodingError(
                f"byte 0x{error.object[error.start]:02X} is not valid {encoding or 'UTF-8'}, "
                "which the rest of the file is. Type that character again, or pass "
                f"{option('encoding')}.",
                line,
            ) from None
        if not _looks_western(data):
            raise DecodingError(_ask_for_encoding(data), line) from None
        note(
            "is not UTF-8, and was read as Windows-1252. If letters look wrong, pass "
            f"{option('encoding')}."
        )
        text = data.decode("cp1252")
    if "\0" in text:
        note("left out the NUL characters in the text.")
    for old, new in (("\0", ""), ("\r\n", "\n"), ("\r", "\n"), ("\n\ufeff", "\n")):
        text = text.replace(old, new) if old.strip("\n")[0] in text else text
    return text.removeprefix("\ufeff").removesuffix("\x1a")


def _declared(data: bytes) -> str | None:
    """Return the code page that an XML declaration names, unless the bytes are in fact UTF-8."""
    declared = _XML_ENCODING.match(data)
    if (
        not declared
        or declared[1].lower().startswith((b"utf", b"us-", b"ascii"))
        or _mostly_utf8(data)
    ):
        return None
    try:
        "".encode(name := codecs.lookup(declared[1].decode()).name)
    except LookupError:
        return None
    return name


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 5 and min(even, odd) < len(sample) / 50:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _looks_binary(sample: bytes) -> bool:
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample))
    return controls > 2 + len(sample) / 50 or sample.startswith(b"%PDF-")


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken


def _looks_western(data: bytes) -> bool:
    """Whether Windows-1252 is likely: bytes above 127 stand singly, not in runs as in Cyrillic."""
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", data)]
    return 2 * sum(run for run in runs if run > 3) < sum(runs) and not _NOT_WESTERN.search(data)


def _ask_for_encoding(data: bytes) -> str:
    from charset_normalizer import from_bytes

    guess = from_bytes(data).best()
    hint = f"It may be {guess.encoding}. " if guess else ""
    return (
        f"the text is neither UTF-8 nor Western European. {hint}"
        f"Name its code page with {option('encoding')}, or save it as UTF-8."
    )
