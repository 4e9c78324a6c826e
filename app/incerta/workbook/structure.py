"""A document as versioned JSON: what the hidden sheet and the recovery files hold."""

import math

import msgspec

from incerta.core.document import Document
from incerta.core.record import Record, transform
from incerta.core.text import InputError, Text

#: Raise this when an older Incerta would misread a new file. Every earlier version must still open.
FORMAT_VERSION = 1


class ForeignWorkbookError(InputError):
    """A file that Incerta did not save. It may still be a lab's form, which Import reads."""


class NewerFormatError(InputError):
    def __init__(self, file: str) -> None:
        super().__init__(
            Text("{file} was saved by a newer version of Incerta. Update Incerta to open it.", file=file)
        )


class DamagedFileError(InputError):
    def __init__(self, file: str) -> None:
        super().__init__(Text("{file} is damaged and cannot be opened. Try a backup copy.", file=file))


class _Envelope(Record, frozen=True, forbid_unknown_fields=False):
    format: int
    document: msgspec.Raw = msgspec.Raw(b"null")


def encode_document(document: Document) -> bytes:
    content = _encode(document)
    try:
        decode_document(content)
    except DamagedFileError:
        # JSON has no infinity, and one such entry must not cost the whole file. It is kept as its text.
        return _encode(transform(document, _finite))
    return content


def _encode(document: Document) -> bytes:
    # The hook takes subclasses of float and str, such as numpy's.
    envelope = {"format": FORMAT_VERSION, "document": document}
    return msgspec.json.encode(
        envelope, enc_hook=lambda part: float(part) if isinstance(part, float) else str(part)
    )


def _finite(part: object) -> object:
    return str(part) if isinstance(part, float) and not math.isfinite(part) else part


def decode_document(content: bytes, file: str = "JSON") -> Document:
    """What `encode_document` was given. `file` names the content in the InputError where that fails."""
    try:
        envelope = msgspec.json.decode(content, type=_Envelope)
        if envelope.format > FORMAT_VERSION:
            raise NewerFormatError(file)
        return msgspec.json.decode(envelope.document, type=Document)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        # Records gain fields without a new format version, and reading past one would lose it.
        if "unknown field" in str(error):
            raise NewerFormatError(file) from error
        raise DamagedFileError(file) from error
