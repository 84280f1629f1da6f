"""Ordinary files that invite a wrong reading. Each gives the right table, or names the cause."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from helpers import QUARTERS, workbook

import bopelites as bop
from bopelites.sheets import raw_rows

pytestmark = pytest.mark.filterwarnings("error")


def tell(table):
    opt = bop.BOPElites(bop.Space({"dose": bop.Real(0, 100)}), QUARTERS)
    opt.tell(table)
    return opt.history


@pytest.mark.parametrize(
    "text",
    [
        'y,depth\n3.125,"1,5"\n4.250,\n',
        "y;run\n3,125;1.\n4,250;2.\n",
        "y;run\n3.125;1.\n4.250;2.\n",
        "y;depth\n3,125;1.5\n4,250;2.5\n",
        "y;depth\n3.125;1,5\n4.250;2,5\n",
        "y;depth\n3.125;1.000,5\n4.250;2\n",
        'y,depth\n"3,125","1,5"\n"4,250",2\n',
        "y;run\n3.125;1\n4.250;2\n1,5;3\n",
    ],
)
def test_no_other_cell_turns_a_decimal_mark_into_a_thousands_separator(read, text):
    with pytest.raises(ValueError, match="3.125 or 3125.*decimal="):
        read(text)
    assert read(text, decimal="." if "3.125" in text else ",")["y"][:2].tolist() == [3.125, 4.25]


@pytest.mark.parametrize(
    "text",
    [
        'y,note\n3.125,"1,5"\n4.250,\n',
        "y;depth\n3,125;1,5\n4,250;2\n",
        'y,depth\n3.125,"1,5"\n4.25,2\n',
        "y;run\n3,125;1.\n4,25;2.\n",
    ],
)
def test_other_cells_can_confirm_a_decimal_mark(read, text):
    assert read(text)["y"].tolist() == [3.125, 4.25]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("where", ["1E1", "2E3", "1A1"]),
        ("where", ["1E1", "2E3", "3E12"]),
        ("which", ["1.10", "1.2", "1.2b"]),
        ("Lot no.", ["1.10", "1.2", "2"]),
        ("sample_id", ["1.10", "1e5", "2"]),
        ("SampleID", ["1.10", "1.20"]),
        ("notes", ["1,5", "fine", "2"]),
    ],
)
def test_names_stay_text_in_any_file(read, header, words):
    rows = [[header, "y"], *([word, 0.5] for word in words)]
    for content in (workbook(data=rows), "\n".join(f"{a};{b}" for a, b in rows)):
        assert read(content).values.tolist() == rows[1:]


def test_a_workbooks_text_cells_stay_text_and_can_still_be_told(read):
    rows = [["dose", "objective", "feature", "mix"], ["1.10", 1, 1, 1.2], ["12", 2, "1.5", "1.10"]]
    table = read(workbook(data=rows))
    assert table.values.tolist() == [["1.10", 1, 1, 1.2], ["12", 2, 1.5, "1.10"]]
    assert tell(table)["dose"].tolist() == [1.1, 12]
    assert read(workbook(data=rows), decimal=".")["dose"].tolist() == [1.1, 12]


def test_decimal_commas_are_numbers_beside_a_code_and_in_a_workbooks_text(read):
    assert read("sample;y\n0,5;1\nE42;2\n")["sample"].tolist() == [0.5, "E42"]
    table = read(workbook(data=[["a", "b"], [2.5, "1,5"], ["3,50", "2"]]))
    assert table.values.tolist() == [[2.5, 1.5], [3.5, 2]]
    assert read(workbook(data=[["mix", "y"], ["1.10", "1"]])).values.tolist() == [["1.10", 1]]
    with pytest.raises(ValueError, match="1.25 or 1250"):
        read("day;rpm\n12.03;1.250\n13.03;980\n")


def test_numbers_are_still_numbers(read):
    table = read("batch,rate,cells\n1,1e-3,1E3\n2,1E+02,500\n")
    assert table.values.tolist() == [[1, 0.001, 1000], [2, 100, 500]]
    assert read("on,y\ntrue,1\nfalse,2\n", text=["on"])["on"].tolist() == ["true", "false"]
    with pytest.warns(UserWarning, match="'1.1' and '1.10'.*text="):
        read("mix,y\n1.1,1\n1.10,2\n")


@pytest.mark.parametrize(
    "rows",
    [
        '1,2,"bent\n3,4,fine\n5,6,"cracked\n',
        '1,2,"bent\n3,4,fine\n5,6,a 5" crack\n',
        '1,2,"\n3,4,"\n5,6,fine\n',
        '1,2,"bent\n3,4\n5,6,cracked"\n',
        '"a,2,x\nb",4,y\n',
        '1,2,"bent\n3,4,fine\n0,0,5" and 6"" wide\n',
    ],
)
def test_stray_quotation_marks_swallow_no_row(read, rows):
    with pytest.raises(ValueError, match="line 2 .*quotation mark"):
        read("x,y,notes\n" + rows)


@pytest.mark.parametrize("note", ["bent\nand cracked", "bent, 2 mm\n3, perhaps 4", '5" wide\n\nok'])
@pytest.mark.parametrize("place", [0, 2, 4])
def test_a_note_may_have_several_lines(read, note, place):
    table = pd.DataFrame({name: [1, 2] for name in "abcd"})
    table.insert(place, "notes", [note, "fine"])
    pd.testing.assert_frame_equal(read(table.to_csv(index=False)), table)


@pytest.mark.parametrize("value", [None, 6])
def test_a_formula_counts_only_if_it_has_been_calculated(read, value):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, ["dose", "objective", "feature"])
        page.write_row(1, 0, [3, None, 0])
        page.write_formula(1, 1, "=A2*2", **({"value": value} if value else {}))
    table = read(file.getvalue())
    if value:
        assert tell(table)[["objective", "feature"]].values.tolist() == [[6, 0]]
    for use in [] if value else [tell, bop.Pool]:
        with pytest.raises(ValueError, match=r"=A2\*2.*never calculated"):
            use(table)


def test_a_calculated_zero_is_a_zero(read):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.set_calc_mode("manual")  # then it does not ask for a calculation, just as Excel
        book.add_worksheet().write_column(0, 0, ["y", "=1-1"])
    assert read(file.getvalue())["y"].tolist() == [0]


@pytest.mark.parametrize("title", ["", "Spectra\n\n"])
@pytest.mark.parametrize(
    "rows", ["A,NA,NA,NA\nB,1,2,3", "A,1,2,3\nB,n.d.,n.d.,n.d.", "A,1,2,3\n\nB,lost,lost,lost"]
)
def test_a_header_of_numbers_is_not_skipped_for_a_row_of_words(read, title, rows):
    table = read(f"{title}id,400,500,600\n{rows}\nC,4,5,6\n")
    assert list(table) == ["id", "400", "500", "600"] and table["id"].tolist() == ["A", "B", "C"]


def test_two_rows_that_could_be_the_header_are_named(read):
    text = "id,400,500,600\nA,low,lost,high\nB,1,2,3\n"
    with pytest.raises(ValueError, match="header=1 or header=2"):
        read(text)
    assert len(read(text, header=1)) == 2
    assert list(read("Batch,17\nT,y\n1,2\n3,4\n")) == ["T", "y"]


@pytest.mark.parametrize("units", [",mg,m2,-", "[-],[mg],[%],[g/l]", "unit,mg,,nm"])
def test_a_row_of_units_is_left_out_with_a_warning(read, units):
    with pytest.warns(UserWarning, match="row of units.*mg"):
        table = read(f"salt,dose,objective,feature\n{units}\nKCl,1,2,3\n")
    assert table.values.tolist() == [["KCl", 1, 2, 3]]
    assert len(read("salt,objective\nKCl,lost\nNaCl,2\n")) == 2


def test_a_percentage_in_text_is_not_guessed_at(read):
    table = read("dose,objective,feature\n1,35%,3\n2,40.5 %,3\n")
    for use in (tell, bop.Pool):
        with pytest.raises(ValueError, match="'35%'.*percentage"):
            use(table)


@pytest.mark.parametrize("column", [0, 1, 2])
def test_a_boolean_among_numbers_is_refused_in_a_workbook_too(read, column):
    rows = [["dose", "objective", "feature"], [1, 2.5, 3], [2, 3.5, 4]]
    rows[2][column] = True
    for content in (workbook(data=rows), "\n".join(",".join(map(str, row)) for row in rows)):
        with pytest.raises(ValueError, match=f"(?i)'{rows[0][column]}', row 1, holds .*'true'"):
            tell(read(content))


def test_a_workbooks_percentages_are_named_unless_the_sign_is_only_text(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["share", "yield"], [0.35, 35], [1, 40]]:
        book.active.append(row)
    for cell, shown in [("A2", "0.0%"), ("B2", '0"%"'), ("B3", "0\\%")]:
        book.active[cell].number_format = shown
    book.save(file)
    with pytest.warns(UserWarning, match="'share'.*35% is read as 0.35") as caught:
        table = read(file.getvalue())
    assert len(caught) == 1 and table.values.tolist() == [[0.35, 35], [1, 40]]


def test_a_workbooks_cell_beyond_the_header_is_named(read):
    with pytest.warns(UserWarning, match="right of its last column name, such as 5"):
        read(workbook(data=[["dose", "objective", "feature"], [1, 2, 3], [2, 3, 4, 5], [3, 4, 5]]))


def test_an_empty_cell_far_below_does_not_make_a_table_large(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [list("abcde"), [1] * 5]:
        book.active.append(row)
    book.active["C1000000"].font = openpyxl.styles.Font(bold=True)
    book.save(file)
    assert read(file.getvalue()).shape == (1, 5)


def test_a_large_sheet_is_refused_before_it_is_parsed_and_spares_the_others(read, monkeypatch):
    content = workbook(small=[["a"], [1]], large=[[1] * 10] * 10)
    monkeypatch.setattr(raw_rows, "MOST_CELLS", 50)
    assert read(content, sheet="small").shape == (1, 1)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(ValueError, match="too large"):
        read(content)


WORDS = {
    "cp1252": ["Lösung Größe", "crème à 5 °C", "presión año", "it’s 5 µm ± 1 €", "højde vægt"],
    "cp850": ["Lösung", "Wärme", "Maße", "éther", "T °C", "5 µm", "presión", "ácido", "Öl"],
    "mac_roman": ["Lösung", "température"],
    "cp1250": ["měření", "stężenie", "ciepło"],
    "cp1254": ["sıcaklık basınç değer"],
    "cp1251": ["Температура воды"],
    "cp1253": ["Θερμοκρασία νερού"],
    "gbk": ["温度 压力 乙醇"],
    "big5": ["溫度 壓力 乙醇"],
    "cp932": ["温度 エタノール"],
    "cp949": ["온도 압력 에탄올"],
}


@pytest.mark.parametrize(("page", "word"), [(p, word) for p in WORDS for word in WORDS[p]])
def test_a_legacy_code_page_is_found_and_named_unless_it_is_the_western_one(read, page, word):
    content = f"what,y\n{word},1\n".encode(page)
    if page == "cp1252":
        assert read(content)["what"][0] == word
    else:
        with pytest.warns(UserWarning, match="give encoding="):
            assert read(content)["what"][0] == word


@pytest.mark.parametrize(
    "content", ["mix,y\n1.1,1\n1.10,2\n", "a,b\nmg,s\n1,2\n", "Wärme,y\n1,2\n".encode("cp850")]
)
def test_a_warning_points_at_the_line_that_called(tmp_path, content):
    path = tmp_path / "results.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.warns(UserWarning) as caught:
        bop.read_table(path)
    assert [warning.filename for warning in caught] == [__file__]


def test_a_stated_separator_counts_as_a_row_of_the_file(read):
    assert list(read("sep=|\na|b\n1|2\n", header=2)) == ["a", "b"]


def test_the_commas_of_a_long_title_do_not_choose_the_separator(read):
    title = "Bakes, May\nOven, gas\nBaker, Ann\n\n"
    assert read(title + "flour;taste\nrye;7\n").to_dict("list") == {"flour": ["rye"], "taste": [7]}


def test_a_hidden_sheet_is_read_only_by_name(read):
    content = workbook(old=[["a", "b"], [1, 2]], new=[["a", "b"], [3, 4]])
    book = openpyxl.load_workbook(io.BytesIO(content))
    book["old"].sheet_state = "hidden"
    file = io.BytesIO()
    book.save(file)
    assert read(file.getvalue())["a"].item() == 3
    assert read(file.getvalue(), sheet="old")["a"].item() == 1


def test_a_number_too_large_for_an_integer_stays_a_float(read):
    assert read("atoms,y\n6e23,1\n2,2\n")["atoms"].tolist() == [6e23, 2]


def test_a_workbook_whose_sheet_has_no_link_is_named_as_damaged(read):
    whole, damaged = zipfile.ZipFile(io.BytesIO(workbook(data=[["a"], [1]]))), io.BytesIO()
    with zipfile.ZipFile(damaged, "w") as archive:
        for name in whole.namelist():
            archive.writestr(name, whole.read(name).replace(b"r:id=", b"r:other="))
    with pytest.raises(ValueError, match="cannot be read as an xlsx.*no link"):
        read(damaged.getvalue())


def edited(content, part, old, new):
    """A workbook with some text of one part replaced."""
    original, copy = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert old in original.read(part)
    with zipfile.ZipFile(copy, "w") as archive:
        for name in original.namelist():
            text = original.read(name)
            archive.writestr(name, text.replace(old, new) if name == part else text)
    return copy.getvalue()


DOSES = [["dose", "objective"], [1, 5], [2, 6]]


def test_a_name_that_spans_two_columns_is_refused(read):
    rows = [["a", "f", "objective", ""], ["", "", "sd", "mean"], [1, 3, 0.1, 5], [2, 4, 0.2, 6]]
    text = "\n".join(",".join(map(str, row)) for row in rows)
    for content in (workbook(results=rows), text):
        with pytest.raises(ValueError, match="'objective' spans the columns 'sd' and 'mean'"):
            read(content)


@pytest.mark.parametrize("fill", [b"<fill/>", b"<fill> </fill>"])
def test_an_empty_fill_in_the_styles_does_no_harm(read, fill):
    content = edited(workbook(results=DOSES), "xl/styles.xml", b"</fills>", fill + b"</fills>")
    assert read(content).to_numpy().tolist() == DOSES[1:]


def test_styles_that_cannot_be_read_are_an_error_that_names_the_file(read):
    content = edited(workbook(results=DOSES), "xl/styles.xml", b"<cellXfs", b'<cellXfs odd="1"')
    with pytest.raises(ValueError, match="results cannot be read as an xlsx workbook"):
        read(content)


def test_other_formats_of_workbook_are_named(read):
    usual = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    strict = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
    with pytest.raises(ValueError, match="Strict Open XML"):
        read(edited(workbook(results=DOSES), "xl/workbook.xml", usual, strict))
    ods = io.BytesIO()
    with zipfile.ZipFile(ods, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", "<document-content/>")
    with pytest.raises(ValueError, match="OpenDocument"):
        read(ods.getvalue())


def test_a_carriage_return_in_a_workbooks_text_is_a_line_end(read):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for k, row in enumerate([["dose\r", "notes"], [1, "one\r\ntwo"], [2, "scan_x0041_"]]):
            sheet.write_row(k, 0, row)
    table = read(file.getvalue())
    assert table.to_dict("list") == {"dose": [1, 2], "notes": ["one\ntwo", "scan_x0041_"]}
