"""Profiles: the confirmed links of one form, kept in a file that labs can share.

Each line of cells is stored by its distance from a label, so it is found again when rows have shifted.
"""

import contextlib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import msgspec

from incerta.core.document import Document, qualified
from incerta.core.record import Record
from incerta.core.text import InputError, Text
from incerta.files import read_file, write_file
from incerta.settings import data_folder
from incerta.sheets.cells import MAX_COLUMNS, MAX_ROWS, Moment, Position, Sheet
from incerta.sheets.forms.fields import HEADER, Field, Link, Links, is_known
from incerta.sheets.forms.grid import FORM_COLUMNS, FORM_ROWS, form_height, step
from incerta.sheets.forms.layout import unit_beside
from incerta.sheets.forms.recognition import recognise
from incerta.sheets.forms.runs import stem
from incerta.sheets.forms.search import Recognition
from incerta.sheets.forms.statements import split_statement
from incerta.sheets.numbers import is_reading
from incerta.sheets.units import fold, unit_named

FORMAT_VERSION = 1
SUFFIX = ".incerta-profile"

_MAX_BYTES = 2**20
_MAX_LANDMARKS = 80
#: The share of a profile's labels that a file must have to be the same form.
_SAME_FORM = 0.75


class Line(Record, frozen=True):
    """Cells side by side or one under another, placed by the label nearest to the first."""

    label: str
    #: Which of the sheet's cells with that text, and how many there were.
    occurrence: int
    occurrences: int
    offset: Position
    length: int = 1
    down: bool = False
    #: Whether it took all the numbers that there were, and so grows with them.
    open_ended: bool = False


class StoredLink(Record, frozen=True):
    field: Field
    sheet: str
    lines: tuple[Line, ...]
    unit: str | None = None
    label: str = ""
    chosen: bool = False


class Profile(Record, frozen=True):
    format: int
    name: str
    method: str
    #: Labels by which the form is told from others.
    landmarks: tuple[str, ...]
    links: tuple[StoredLink, ...]
    #: Fields that recognition finds and the user rejected.
    rejected: tuple[Field, ...] = ()


class _Version(msgspec.Struct):
    format: int


def make_profile(name: str, method: str, links: Links, rejected: Collection[Field] = ()) -> Profile:
    stored = tuple(
        StoredLink(key, link.sheet.name, lines, link.unit and link.unit.symbol, link.label, link.chosen)
        for key, link in links.items()
        if (lines := tuple(_lines(key, link)))
    )
    # What an analyst types, such as the sample's code, is no landmark and is not for sharing.
    answers = {_plain(link.sheet.text(*link.cells[0])) for key, link in links.items() if key.group == HEADER}
    sheets = dict.fromkeys(link.sheet for link in links.values())
    anchors = [line.label for link in stored for line in link.lines]
    others = [
        text
        for sheet in sheets
        for text in _labels(sheet)
        if text not in answers and not re.search(r"\d", text)
    ]
    landmarks = tuple(dict.fromkeys([*anchors, *others]))[:_MAX_LANDMARKS]
    return Profile(FORMAT_VERSION, name, method, landmarks, stored, tuple(rejected))


def matching_profile(sheets: Sequence[Sheet], profiles: Sequence[Profile]) -> Profile | None:
    present = {text for sheet in sheets for text in _labels(sheet)}

    def likeness(profile: Profile) -> tuple[float, int]:
        shared = len(present.intersection(profile.landmarks))
        return shared / (len(profile.landmarks) or 1), shared

    best = max(profiles, key=likeness, default=None)
    return best if best and likeness(best)[0] >= _SAME_FORM else None


def locate(
    sheets: Sequence[Sheet], document: Document, profile: Profile | None, blank: bool = False
) -> Recognition:
    """Recognise the form, with what `profile` says of it laid over."""
    found = recognise(sheets, document, blank)
    if profile is None or profile.method != document.method.key:
        return found
    found.profile = profile.name
    for key in profile.rejected:
        found.links.pop(key, None)
        found.doubts.pop(key, None)
    placed: Links = {}
    # The user's corrections come first, and take their cells from any field that recognition gave them to.
    for stored in sorted(profile.links, key=lambda stored: not stored.chosen):
        key = _for_this_element(stored.field, profile, found)
        if not is_known(document, key):
            continue
        link, own = _place(stored, sheets), found.links.get(key)
        if own and not stored.chosen and not _overlaps(own, placed):
            # A blank template may no longer show how long a series is.
            is_longer = blank and link and link.cells[0] == own.cells[0] and len(link.cells) > len(own.cells)
            link = link if is_longer else own
        if link:
            placed[key] = link
        elif stored.chosen and stored.lines:
            found.links.pop(key, None)
            found.notes.append(
                Text("The profile's label “{label}” is not in this file.", label=stored.lines[0].label)
            )
    found.links = {key: link for key, link in found.links.items() if not _overlaps(link, placed)} | placed
    return found


def _overlaps(link: Link, others: Links) -> bool:
    return any(other.sheet is link.sheet and set(other.cells) & set(link.cells) for other in others.values())


def _for_this_element(key: Field, profile: Profile, found: Recognition) -> Field:
    """A form for one element serves for any other: the file says which it is."""

    def elements(fields: Iterable[Field]) -> set[str]:
        return {item.symbol.rpartition(".")[0] for item in fields} - {""}

    theirs, ours = elements(stored.field for stored in profile.links), elements(found.links)
    if len(theirs) == len(ours) == 1 and elements([key]):
        return Field(qualified(ours.pop(), key.symbol.rpartition(".")[2]), key.group, key.item, key.index)
    return key


def _plain(text: str) -> str:
    return " ".join(fold(text).split())


@lru_cache(maxsize=8)
def _labels(sheet: Sheet) -> dict[str, list[Position]]:
    found: dict[str, list[Position]] = {}
    for row, cells in enumerate(sheet.rows[: form_height(sheet)]):
        for column, value in enumerate(cells[:FORM_COLUMNS]):
            if isinstance(value, str) and not isinstance(value, Moment) and not is_reading(value):
                statement = split_statement(value)
                if text := statement.label if statement else value:
                    found.setdefault(_plain(text), []).append((row, column))
    return found


def _lines(key: Field, link: Link) -> Iterator[Line]:
    sheet, cells = link.sheet, link.cells
    down = len({row for row, _ in cells}) > len({column for _, column in cells})
    pieces: list[list[Position]] = []
    for cell in sorted(cells, key=lambda cell: cell[::-1] if down else cell):
        if pieces and cell == step(pieces[-1][-1], down):
            pieces[-1].append(cell)
        else:
            pieces.append([cell])
    for piece in pieces:
        if anchor := _anchor(sheet, piece[0], down):
            text, position = anchor
            same = _labels(sheet)[text]
            offset = (piece[0][0] - position[0], piece[0][1] - position[1])
            open_ended = len(piece) > 2 and not is_reading(sheet.value(*step(piece[-1], down)))
            yield Line(text, same.index(position), len(same), offset, len(piece), down, open_ended)


def _anchor(sheet: Sheet, cell: Position, down: bool) -> tuple[str, Position] | None:
    """The label that will move with the cell: in line with it if possible, and not a code or a name."""

    def distance(item: tuple[str, Position]) -> float:
        text, (row, column) = item
        rows, columns = cell[0] - row, cell[1] - column
        if rows == 0 and columns >= 0:
            away = columns + 20.0 * down
        elif columns == 0 and rows > 0:
            away = rows + 8.0 * (not down)
        else:
            away = 30.0 + 3 * abs(rows) + abs(columns)
        return away + 12 * bool(re.fullmatch(r"\S*\d\S*", text)) + 5 * bool(unit_named(text))

    is_statement = split_statement(sheet.value(*cell)) is not None
    labels = (
        (text, place)
        for text, places in _labels(sheet).items()
        for place in places
        if place != cell or is_statement
    )
    return min(labels, key=distance, default=None)


def _place(stored: StoredLink, sheets: Sequence[Sheet]) -> Link | None:
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != stored.sheet):
        lines = [_place_line(line, sheet) for line in stored.lines]
        if lines and all(lines):
            cells = tuple(cell for line in lines for cell in line)
            if stored.field.item == "signals" or (len(stored.lines) > 1 and not stored.lines[0].down):
                cells = tuple(sorted(cells))
            link = Link(sheet, cells, None if stored.unit is None else unit_named(stored.unit), stored.label)
            return replace(link, unit=unit_beside(sheet, cells) or link.unit, chosen=stored.chosen)
    return None


def _place_line(line: Line, sheet: Sheet) -> list[Position]:
    same = _labels(sheet).get(line.label, [])
    if len(same) != line.occurrences or not 0 <= line.occurrence < len(same):
        return []
    row, column = same[line.occurrence]
    first = (row + line.offset[0], column + line.offset[1])
    if not (0 <= first[0] < MAX_ROWS and 0 <= first[1] < MAX_COLUMNS):
        return []
    cells = [first]
    while len(cells) < FORM_ROWS:
        cell = step(cells[-1], line.down)
        value = sheet.value(*cell)
        # A row that has been given a label of its own, as a mean has, is no longer part of the line.
        beside = _row_label(sheet, cell) if line.down else None
        is_other = (
            beside is not None
            and stem(beside) != stem(_row_label(sheet, cells[-1]) or "")
            and line.open_ended
            and len(cells) > 2
        )
        fits = is_reading(value) if len(cells) >= line.length else value is None or is_reading(value)
        if not fits or is_other or (len(cells) >= line.length and not line.open_ended):
            break
        cells.append(cell)
    return cells


def _row_label(sheet: Sheet, cell: Position) -> str | None:
    value = sheet.value(cell[0], cell[1] - 1)
    return value if isinstance(value, str) and not is_reading(value) else None


def profiles_folder() -> Path:
    return data_folder() / "profiles"


def read_profile(path: Path) -> Profile:
    content = read_file(path, _MAX_BYTES).removeprefix(b"\xef\xbb\xbf")
    try:
        if msgspec.json.decode(content, type=_Version).format > FORMAT_VERSION:
            raise InputError(
                Text("{file} is a profile from a newer Incerta. Update to use it.", file=path.name)
            )
        return msgspec.json.decode(content, type=Profile)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise InputError(Text("{file} is not a profile, or is damaged.", file=path.name)) from error


def write_profile(path: Path, profile: Profile) -> None:
    write_file(path, msgspec.json.format(msgspec.json.encode(profile)) + b"\n")


def keep_profile(profile: Profile) -> None:
    """Store `profile` among this user's, in place of one with the same name."""
    with contextlib.suppress(OSError):  # Writing then says what is wrong.
        profiles_folder().mkdir(parents=True, exist_ok=True)
    write_profile(_kept_path(profile), profile)


def forget_profile(profile: Profile) -> None:
    for path, kept in kept_profiles().items():
        if (kept.method, kept.name) == (profile.method, profile.name):
            try:
                path.unlink()
            except OSError as error:
                raise InputError(Text("{file} could not be deleted.", file=str(path))) from error


def _kept_path(profile: Profile) -> Path:
    return profiles_folder() / (re.sub(r"[^\w -]", "_", f"{profile.method}-{profile.name}")[:80] + SUFFIX)


def kept_profiles() -> dict[Path, Profile]:
    """This user's profiles, newest first. A damaged one does not stop an import."""
    found = {}
    for path in sorted(profiles_folder().glob(f"*{SUFFIX}"), key=lambda path: -path.stat().st_mtime):
        with contextlib.suppress(InputError):
            found[path] = read_profile(path)
    return found
