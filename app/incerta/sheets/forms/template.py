"""The lab's template as a file: read once, and written only as a copy."""

from dataclasses import dataclass
from pathlib import Path

from incerta.core.text import InputError, Text
from incerta.files import read_file, write_file
from incerta.sheets.cells import MAX_FILE_BYTES, Progress, Sheet
from incerta.sheets.forms.filling import Filling
from incerta.sheets.patching import open_template, patch_workbook
from incerta.sheets.reading import sheets_in
from incerta.sheets.slots import find_slots


@dataclass(frozen=True)
class Template:
    path: Path
    content: bytes
    sheets: list[Sheet]
    #: The ending that a copy needs. Excel refuses a workbook with macros that is named .xlsx, and the reverse.
    suffix: str

    @classmethod
    def open(cls, path: Path, progress: Progress | None = None) -> "Template":
        content = read_file(path, MAX_FILE_BYTES)
        sheets = sheets_in(content, path.name, progress)
        package, workbook = open_template(content, path.name)
        slots = find_slots(package, workbook)
        for sheet in sheets:
            sheet.slots = slots[sheet.name]
        return cls(path, content, sheets, package.suffix(workbook))

    def save_copy(self, path: Path, filling: Filling) -> None:
        refuse_overwriting(path, self.path)
        if path.suffix.lower() != self.suffix:
            raise InputError(
                Text(
                    "Excel opens a copy of {file} only if its name ends in {suffix}.",
                    file=self.path.name,
                    suffix=self.suffix,
                )
            )
        write_file(path, patch_workbook(self.content, self.path.name, filling.changes))


def refuse_overwriting(path: Path, form: Path) -> None:
    if path.exists() and form.exists() and path.samefile(form):
        raise InputError(Text("{file} is the lab's own form. Save under another name.", file=path.name))
