"""Reading a validation study's series and spikes from a lab's sheets, or from cells that were copied.

A number belongs to the series that its table's titles, its column's heading and its row's labels name
together, so a series may run down a column or along a row.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

from incerta.core.document import Document, Quantity
from incerta.core.entries import Entry, has_example, number_of
from incerta.core.record import replace
from incerta.core.text import InputError, Text
from incerta.core.validation.data import is_optional, reading_quantities, studied, study_of, study_unit
from incerta.core.validation.parts import same
from incerta.core.validation.study import Replicate, Spike, StudySeries
from incerta.core.validation.words import SPIKE_FIELDS
from incerta.sheets.cells import Sheet
from incerta.sheets.numbers import read_number, rough_number
from incerta.sheets.study.labels import Tags, doubtful, names_statistic, tags_in
from incerta.sheets.study.tables import Table, find_tables
from incerta.sheets.units import ONE, Unit, convertible, unit_in, unit_named
from incerta.sheets.vocabulary import matches, notions, terms

#: A study has hundreds of results. A sheet with more than this is something else.
MOST_ROWS = 5000
_MOST_CELLS_NAMED = 12
_SUMMARY = ("mean", "s", "n")
#: Headings that the vocabulary cannot tell from others: "n" is no "N°", and "DE" is no "de".
_LETTERS = {"n": "n", "DE": "s", "D.E.": "s"}
_NUMBERED = re.compile(
    r"(r|x|m|#|n[°º]?|rep\w*|rép\w*|ensayo|run|result\w*|lectura|valor)[\s._]*\d+\b.*", re.I
)


@dataclass(frozen=True)
class StudyImport:
    document: Document
    series: int
    spikes: int
    #: What was assumed, passed over or left for the user to correct.
    notices: tuple[Text, ...]


def import_study(document: Document, sheets: Sequence[Sheet]) -> StudyImport:
    """`document` with the series and spikes of `sheets` added to its study, in place of any example's."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if sum(bool(row) for sheet in shown for row in sheet.rows) > MOST_ROWS:
        raise InputError(
            Text("There are more than {count} rows: too many for a validation study.", count=MOST_ROWS)
        )
    reader = _Reader(document, unit_named(study_unit(document)))
    for sheet in shown:
        for table in find_tables(sheet):
            reader.read(table)
    if not reader.series and not reader.spikes:
        raise InputError(
            Text(
                "No validation data was found. Head the columns Level, Analyst, Day and Result, or head each"
                " column with its level, such as “Blank” or “10 mg/L”."
            )
        )
    study = study_of(document)
    series = [item for item in study.series if item.is_started and not has_example(item)]
    spikes = [item for item in study.spikes if item.is_started and not has_example(item)]
    found = reader.series
    levels = [level for item in found if item.has_level and (level := number_of(item.nominal))]
    if levels and not any(item.has_level for item in series) and all(item.purpose != "loq" for item in found):
        found = [replace(item, purpose="loq") if item.nominal == min(levels) else item for item in found]
        reader.notices.append(
            Text("The lowest level, {level}, was taken as the LOQ candidate.", level=min(levels))
        )
    if cells := tuple(reader.passed_over[:_MOST_CELLS_NAMED]):
        reader.notices.append(
            Text("Rows of means and other statistics were passed over, as at {cells}.", cells=cells)
        )
    study = replace(study, series=(*series, *found), spikes=(*spikes, *reader.spikes))
    notices = tuple(dict.fromkeys(reader.notices))
    return StudyImport(replace(document, study=study), len(found), len(reader.spikes), notices)


@dataclass
class _Reader:
    document: Document
    unit: Unit | None
    series: list[StudySeries] = field(default_factory=list)
    spikes: list[Spike] = field(default_factory=list)
    notices: list[Text] = field(default_factory=list)
    #: A cell of each row that sums up others.
    passed_over: list[str] = field(default_factory=list)
    spellings: dict[str, str] = field(default_factory=dict)

    @property
    def _elements(self) -> set[str]:
        return {*self.document.method.offered_analytes, *self.document.analytes}

    def read(self, table: Table) -> None:
        roles = {column: self._role(table, column) for column in table.headings}
        columns = {role: column for column, role in reversed(roles.items())}
        if all(key in columns for key in SPIKE_FIELDS):
            self._read_spikes(table, columns)
            return
        raw, values = self._raw_columns(table, roles), self._value_columns(table, roles)
        summary = [columns[key] for key in _SUMMARY if key in columns]
        wanted = [item for item in reading_quantities(self.document, StudySeries()) if not is_optional(item)]
        keys = [column for column, role in roles.items() if role in ("nominal", "analyst", "day", "label")]
        is_summary = "mean" in columns and "s" in columns
        if (
            raw
            and not any(roles[column] == "series" for column in values)
            and (all(item in raw.values() for item in wanted) or not (values or is_summary))
        ):
            used = list(raw)
            self._read_raw(table, self._tagged_rows(table, roles, used), raw)
        elif values:
            used = values
            self._read_results(table, self._tagged_rows(table, roles, used), values)
        elif is_summary:
            used = summary
            self._read_summaries(table, self._tagged_rows(table, roles, used), columns)
        else:
            used = keys = []
        known = {*used, *keys, *(column for column, role in roles.items() if role in ("counter", "n"))}
        if unused := tuple(text[:40] for column, text in table.headings.items() if column not in known):
            self.notices.append(Text("Columns that were not used: {headings}.", headings=unused))

    def _role(self, table: Table, column: int) -> str:
        """A key of the vocabulary's columns; "series" where the heading names one; else ""."""
        heading = table.headings[column]
        if heading in _LETTERS:
            return _LETTERS[heading]
        analyte = studied(self.document).analyte
        named = set(re.findall(r"\b[A-Z][a-z]?\b", heading)) & self._elements
        if named - {analyte}:
            return ""
        tags, found = tags_in(heading, self.unit), matches(heading, terms("study", "columns"))
        role = found[0].key if found else ""
        if role in ("", "result", "nominal") and not names_statistic(heading):
            if tags.says_something or (role != "nominal" and _NUMBERED.fullmatch(heading)):
                return "series"
            if rough_number(heading) is not None:
                return "series"
            if not role and (named or unit_named(heading)):
                return "result"
        return role

    def _raw_columns(self, table: Table, roles: dict[int, str]) -> dict[int, Quantity]:
        quantities = {item.local_symbol: item for item in reading_quantities(self.document, StudySeries())}
        known = terms(self.document.method.key)
        scored = sorted(
            (-match.score, column, match.key)
            for column, heading in table.headings.items()
            if roles[column] in ("", "result")
            for match in matches(heading, known)[:1]
            if match.key in quantities
        )
        best = {symbol: column for _, column, symbol in reversed(scored)}
        raw = {column: quantities[symbol] for symbol, column in best.items()}
        return {} if all(map(is_optional, raw.values())) else raw

    def _is_in_unit(self, label: str) -> bool:
        written = unit_in(label)
        return written is None or self.unit is None or convertible(written, self.unit)

    def _holds_results(self, table: Table, row: int, first: int) -> bool:
        """Not so a row labelled "Volume (mL)" or "Dry filter", under headings that name samples."""
        known = terms(self.document.method.key)
        readings = {
            item.local_symbol
            for item in reading_quantities(self.document, StudySeries())
            if item.unit != studied(self.document).unit
        }
        labels = [value for value in table.sheet.rows[row][:first] if isinstance(value, str)]
        return all(
            self._is_in_unit(label) and not readings & {match.key for match in matches(label, known)}
            for label in labels
        )

    def _value_columns(self, table: Table, roles: dict[int, str]) -> list[int]:
        def in_unit(column: int) -> bool:
            return self._is_in_unit(table.headings[column])

        if named := [column for column, role in roles.items() if role == "series" and in_unit(column)]:
            return named
        # Columns of one heading are strips of one series. Of "Result" and "Corrected result" only one counts.
        plain = [column for column, role in roles.items() if role == "result" and in_unit(column)]
        return [column for column in plain if table.headings[column] == table.headings[plain[-1]]]

    def _tagged_rows(
        self, table: Table, roles: dict[int, str], used: Sequence[int]
    ) -> Iterator[tuple[int, Tags]]:
        """The rows of data, with what the titles and their labels say. An empty label repeats the one above."""
        sheet = table.sheet
        titled = reduce(or_, (tags_in(title, self.unit) for title in table.titles))
        above: dict[int, Tags] = {}
        typed, element = False, studied(self.document).analyte
        for row in table.rows:
            labels = [
                column
                for column, value in enumerate(sheet.rows[row])
                if value is not None and column not in used and (column < min(used) or roles.get(column))
            ]
            calculated = all(
                (row, column) in sheet.formulas for column in used if sheet.value(row, column) is not None
            )
            if (calculated and typed) or any(self._sums_up(table, row, column, roles) for column in labels):
                self.passed_over.append(sheet.place(row, min(used)))
                continue
            typed |= not calculated
            named = {
                sheet.text(row, column).capitalize() for column in labels if roles.get(column) != "analyst"
            }
            element = next(iter(named & self._elements), element)
            for column in labels:
                above[column] = self._tags_at(table, row, column, roles.get(column, ""))
            own = reduce(
                or_, (above[column] for column in sorted(above, key=lambda column: column in labels)), Tags()
            )
            if element == studied(self.document).analyte:
                yield row, titled | own

    def _sums_up(self, table: Table, row: int, column: int, roles: dict[int, str]) -> bool:
        text = table.sheet.text(row, column)
        is_name = roles.get(column) == "analyst" and len(text) < 3  # The initials S. or N.
        return not is_name and names_statistic(text) and not tags_in(text, self.unit).nominal

    def _tags_at(self, table: Table, row: int, column: int, role: str) -> Tags:
        value, text = table.sheet.value(row, column), table.sheet.text(row, column)
        said = tags_in(text, self.unit)
        if role == "analyst":
            return Tags(analyst=self._spelt(said.analyst or text))
        if role == "day":
            return Tags(day=self._spelt(said.day or text))
        if role == "nominal" and (rough_number(value) is not None or not said.says_something):
            nominal = self._entry(table, row, column, self.unit)
            return Tags("blank") if nominal == 0 else Tags(nominal=nominal)
        if role in ("label", "") and not said.says_something:
            return Tags(words=frozenset(word for word in notions(text) if word.isalpha()))
        return said

    def _spelt(self, name: str) -> str:
        """As it was first written, so that "ANA" does not split Ana's series."""
        return self.spellings.setdefault(same(name), " ".join(name.split()))

    def _read_raw(self, table: Table, rows: Iterator[tuple[int, Tags]], raw: dict[int, Quantity]) -> None:
        groups: dict[Tags, list[Replicate]] = {}
        for row, tags in rows:
            readings = {
                item.local_symbol: self._entry(table, row, column, unit_named(self.document.unit_of(item)))
                for column, item in raw.items()
            }
            if any(entry != "" for entry in readings.values()):
                groups.setdefault(tags.settled(), []).append(Replicate(readings=readings))
        self.series += [
            replace(_series(tags), form="readings", replicates=tuple(own)) for tags, own in groups.items()
        ]

    def _read_results(self, table: Table, rows: Iterator[tuple[int, Tags]], columns: Sequence[int]) -> None:
        every = list(rows)
        tagged = [(row, tags) for row, tags in every if self._holds_results(table, row, min(columns))]
        if len(tagged) < len(every):
            self.notices.append(
                Text("Rows that hold no results, such as masses or volumes, were passed over.")
            )
        groups: dict[Tags, list[Replicate]] = {}
        for column in columns:
            heading = table.headings[column]
            headed = tags_in(heading, self.unit)
            # A bare number heads a level, unless the rows have theirs: then it counts the replicates.
            if (
                rough_number(heading) is not None
                and not headed.nominal
                and not any(t.nominal for _, t in tagged)
            ):
                headed = tags_in(f"{heading} {self.unit.symbol if self.unit else ''}", self.unit)
            for row, tags in tagged:
                if (entry := self._entry(table, row, column, self.unit)) != "":
                    groups.setdefault((tags | headed).settled(), []).append(Replicate(entry))
        self.series += [replace(_series(tags), replicates=tuple(own)) for tags, own in groups.items()]

    def _read_summaries(
        self, table: Table, rows: Iterator[tuple[int, Tags]], columns: dict[str, int]
    ) -> None:
        for row, tags in rows:
            figures = {
                key: self._entry(table, row, columns[key], ONE if key == "n" else self.unit)
                for key in _SUMMARY
                if key in columns
            }
            self.series.append(replace(_series(tags.settled()), form="summary", **figures))

    def _read_spikes(self, table: Table, columns: dict[str, int]) -> None:
        named = columns.get("matrix", columns.get("label"))
        for row in table.rows:
            matrix = "" if named is None else table.sheet.text(row, named)
            entries = [self._entry(table, row, columns[key], self.unit) for key in SPIKE_FIELDS]
            if not names_statistic(matrix) and any(entry != "" for entry in entries):
                self.spikes.append(Spike(matrix, *entries))

    def _entry(self, table: Table, row: int, column: int, unit: Unit | None) -> Entry:
        sheet = table.sheet
        if sheet.value(row, column) is None:
            return ""
        try:
            return read_number(sheet, row, column, unit, unit_in(table.headings[column]))
        except InputError as error:
            self.notices.append(error.message)
            return doubtful(sheet.text(row, column))


def _series(tags: Tags) -> StudySeries:
    return StudySeries(tags.purpose or "level", tags.nominal, tags.analyst, tags.day)
