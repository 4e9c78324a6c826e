"""The zip of XML parts that .xlsx, .xlsm and .ods files are."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.parsers import expat

from incerta.core.text import InputError, Text
from incerta.sheets.cells import MAX_UNPACKED_BYTES

_CHUNK_BYTES = 2**18
# Styles and lists of parts are read whole, unlike the cells.
_MAX_TREE_BYTES = 64 * 2**20


class Relation(NamedTuple):
    kind: str
    part: str


class SheetPart(NamedTuple):
    name: str
    part: str
    hidden: bool


class Package:
    def __init__(self, content: bytes, file: str) -> None:
        self.file = file
        self.archive = zipfile.ZipFile(io.BytesIO(content))
        entries = self.archive.infolist()
        # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
        self.unpacked_bytes = sum(entry.file_size for entry in entries)
        self._check_size(self.unpacked_bytes, MAX_UNPACKED_BYTES)
        self._entries = {entry.filename.replace("\\", "/").lower(): entry for entry in entries}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def entry(self, part: str) -> zipfile.ZipInfo:
        return self._entries[part.lower()]

    def chunks(self, part: str) -> Iterator[bytes]:
        with self.archive.open(self.entry(part)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                yield chunk

    def tree(self, part: str) -> ElementTree.Element:
        """The whole of a small part, with no prefixes in its names."""
        self._check_size(self.entry(part).file_size, _MAX_TREE_BYTES)
        builder = ElementTree.TreeBuilder()
        parser = new_parser()
        parser.StartElementHandler = lambda tag, attributes: builder.start(
            local_name(tag), {local_name(name): value for name, value in attributes.items()}
        )
        parser.EndElementHandler = lambda tag: builder.end(local_name(tag))
        parser.Parse(self.archive.read(self.entry(part)), True)
        return builder.close()

    def relations(self, part: str = "") -> dict[str, Relation]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        return {
            item.attrib["Id"]: Relation(
                item.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, unquote(item.attrib["Target"]))).lstrip("/"),
            )
            for item in self.tree(listing)
        }

    def related(self, part: str, kind: str) -> str | None:
        found = (item.part for item in self.relations(part).values() if item.kind == kind)
        return next((name for name in found if name in self), None)

    def workbook_part(self) -> str | None:
        """The main part, if this is an .xlsx or .xlsm file."""
        part = self.related("", "officeDocument")
        return part if part and part.endswith(".xml") and self.tree(part).tag == "workbook" else None

    def sheet_parts(self, workbook: str) -> list[SheetPart]:
        relations = self.relations(workbook)
        return [
            SheetPart(sheet.attrib["name"], relation.part, sheet.get("state", "visible") != "visible")
            for sheet in self.tree(workbook).iterfind("sheets/sheet")
            if (relation := relations.get(sheet.get("id", ""))) and relation.kind == "worksheet"
        ]

    def suffix(self, workbook: str) -> str:
        """The ending by which Excel knows a file of this kind."""
        types = self.tree("[Content_Types].xml") if "[Content_Types].xml" in self else ()
        kind = next(
            (item.get("ContentType", "") for item in types if item.get("PartName") == f"/{workbook}"), ""
        )
        return f".xl{'t' if 'template' in kind else 's'}{'m' if 'macroEnabled' in kind else 'x'}"

    def _check_size(self, size: int, limit: int) -> None:
        if size > limit:
            raise InputError(
                Text(
                    "{file} unpacks to more than the limit of {limit} MB.", file=self.file, limit=limit >> 20
                )
            )


def new_parser() -> expat.XMLParserType:
    """A streaming parser that refuses document types, and with them entities that expand without end."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    return parser


def local_name(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_doctype(*_: object) -> None:
    raise expat.ExpatError("a spreadsheet has no document type")
