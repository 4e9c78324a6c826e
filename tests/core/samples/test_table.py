from incerta import library
from incerta.core.record import put
from incerta.core.samples.batch import evaluate_samples
from incerta.core.samples.records import Sample
from incerta.core.samples.table import (
    Column,
    add_column,
    own_columns,
    remove_column,
    shown_columns,
    with_tables,
    write_cells,
)
from tests.samples import with_samples


def values(document):
    return [result.value for result in evaluate_samples(document)]


def test_the_first_row_asks_for_every_reading_but_a_dilution():
    for example, expected in (("alkalinity", ["V_titre", "V_sample"]), ("icp", ["Al.signal", "m_sample"])):
        document = write_cells(library.example(example), [(0, None, " A ")])
        assert document.samples.rows == (Sample("A", dict.fromkeys(expected, "")),)


def test_typing_a_dilution_in_one_row_changes_no_other():
    before = with_samples("nitrite", "absorbance", ("A", 0.02), ("B", 0.02))
    after = write_cells(before, [(1, Column("dilution"), 10.0)])
    assert values(after) == [values(before)[0], 10 * values(before)[1]]


def test_adding_and_removing_columns_changes_no_result():
    before = with_samples("alkalinity", "V_titre", ("A", 5.0))
    for column in (Column("V_titre", "initial"), Column("V_sample"), Column("V_acid")):
        added = add_column(before, column)
        assert column in own_columns(added)
        assert values(added) == values(before)
        assert remove_column(added, column) == before


def test_a_corrected_reading_is_not_corrected_twice():
    before = with_samples("tss", "m_residue", ("A", 0.14))
    before = put(before, ("quantities", "m_filter", "readings"), (0.1293, 0.1292))
    before = put(before, ("quantities", "m_filter", "origin"), "last")
    assert add_column(before, Column("m_filter")).samples.rows[0].values["m_filter"] == 0.1292


def test_emptied_rows_at_the_end_go():
    document = with_samples("nitrite", "absorbance", ("A", 0.02), ("", 0.03))
    assert len(write_cells(document, [(1, Column("absorbance"), "")]).samples.rows) == 1


def test_joined_tables_keep_their_results():
    plain = Sample("A", {"V_titre": 5.0})
    read_twice = Sample("B", {"V_titre": 15.0, "V_sample": 100.0}, initial={"V_titre": 10.0})
    first, second = values(with_tables(library.example("alkalinity"), [[plain], [read_twice]]))
    assert first == second


def test_every_element_in_use_has_a_column_to_type_in():
    document = with_samples("icp", "Si.signal", ("A", 1.0))
    shown = [column.symbol for column in shown_columns(document, own_columns(document))]
    assert shown == ["Al.signal", "Si.signal", "m_sample", "dilution"]
