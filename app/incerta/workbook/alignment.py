"""Where written rows and columns are now, told by their labels and by which of their cells are formulas.

A spreadsheet moves the defined names when rows or columns are inserted. A script leaves them behind.
`unmarked` are further rows or columns to place, which may hold only numbers.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from difflib import SequenceMatcher

#: The row and column of a cell, and its label; None for a formula.
Mark = tuple[int, int, str | None]
#: The column and label of each mark of a row.
Signatures = dict[int, set[tuple[int, str | None]]]


def align_columns(before: Iterable[Mark], now: Iterable[Mark], unmarked: set[int]) -> dict[int, int]:
    """The place of each written column that is still there: of all in order, the one that keeps most marks."""
    old, new = _by_column(before), _by_column(now)
    if all(marks <= new.get(column, Counter()) for column, marks in old.items()):
        return {column: column for column in (*old, *unmarked)}
    # The best pairing of the old columns so far with the first n new ones: its score, and its pairs.
    best: list[tuple[tuple[int, int], dict[int, int]]] = [((0, 0), {})] * (len(new) + 1)
    for column, marks in sorted(old.items()):
        previous, best = best, best[:1]
        for index, (place, found) in enumerate(sorted(new.items())):
            (kept, unmoved), pairs = previous[index]
            options = [best[-1], previous[index + 1]]
            if common := (marks & found).total():
                options.append(((kept + common, unmoved + (place == column)), pairs | {column: place}))
            best.append(max(options, key=lambda option: option[0]))
    return _with_the_untold(sorted({*old, *unmarked}), best[-1][1])


def align_rows(before: Signatures, now: Signatures, unmarked: set[int]) -> dict[int, int]:
    """The place of each written row that is still there."""

    def agreement(rows: Mapping[int, int]) -> int:
        return sum(now.get(new, set()) >= before[old] for old, new in rows.items() if old in before)

    unmoved = {row: row for row in (*before, *unmarked)}
    if agreement(unmoved) == len(before):
        return unmoved
    old, new = list(before), list(now)
    matcher = SequenceMatcher(
        None, [*map(frozenset, before.values())], [*map(frozenset, now.values())], autojunk=False
    )
    told: dict[int, int] = {}
    for change, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if change == "equal" or old_end - old_start == new_end - new_start:
            told |= zip(old[old_start:old_end], new[new_start:new_end], strict=True)
    # Blocks repeat, so an edited row can make an alignment slip. It must do better than none.
    return max(unmoved, _with_the_untold(sorted(unmoved), told), key=agreement)


def signatures(marks: Iterable[Mark]) -> Signatures:
    found: Signatures = defaultdict(set)
    for row, column, label in marks:
        found[row].add((column, label))
    return dict(sorted(found.items()))


def _by_column(marks: Iterable[Mark]) -> dict[int, Counter[str | None]]:
    found: dict[int, Counter[str | None]] = defaultdict(Counter)
    for _, column, label in marks:
        found[column][label] += 1
    return found


def _with_the_untold(written: Iterable[int], told: Mapping[int, int]) -> dict[int, int]:
    """One that cannot be told keeps its distance from the last that could. With no room there, it was deleted."""
    places, shift = {}, 0
    for old in written:
        if old in told:
            places[old], shift = told[old], told[old] - old
        elif all(old + shift < new for later, new in told.items() if later > old):
            places[old] = old + shift
    return places
