"""Files as labs save them."""

import io
import re

import pandas as pd
import pytest
from helpers import QUARTERS, workbook

import bopelites as bop
from bopelites.sheets import raw_rows

CLEAN = """solvent,T °C,dose,objective,feature
éther,20.5,1250,1.25,0.1
none,-5,980,6.8,
"oil, light",35,15000,3,0.7
"""
GERMAN = """solvent;T °C;dose;objective;feature
éther;20,5;1.250,0;1,25;0,1
none;−5;980;6,8;n/a
oil, light;35;15.000;3;0,7
"""
TABLE = pd.read_csv(io.StringIO(CLEAN))


ROWS = [list(TABLE), *TABLE.astype(object).where(TABLE.notna(), None).values.tolist()]
FILES = {
    "clean": CLEAN,
    "decimal commas": GERMAN,
    "marked": CLEAN.encode("utf-8-sig"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "unicode text": GERMAN.replace(";", "\t").encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "unmarked little-endian utf-16": CLEAN.encode("utf-16-le"),
    "decomposed accents": CLEAN.replace("é", "e\u0301"),
    "thousands": CLEAN.replace("1250", '"1,250"').replace("15000", '"15,000.0"'),
    "spaced thousands": GERMAN.replace(".", "\u00a0"),
    "title": "Run 3, May, 2024\n\n" + GERMAN,
    "details": "Operator,A. N.\nBatch,17\n" + CLEAN,
    "groups": "inputs,,,results,\n" + CLEAN,
    "stated": "sep=|\n" + GERMAN.replace(";", "|"),
    "padded": re.sub(r"(?m)$", ";", GERMAN.replace(";", " ; ")) + "\n;;;;\n  \n",
    "xlsx": workbook(data=ROWS),
    "xlsx with notes": workbook(
        notes=[["read me"]], data=[["A title"], [], *([None, *r] for r in ROWS)]
    ),
    "xlsx of text": workbook(data=[line.split(";") for line in GERMAN.splitlines()]),
}


@pytest.mark.parametrize("content", FILES.values(), ids=FILES)
def test_every_way_of_saving_gives_the_same_table(read, content):
    pd.testing.assert_frame_equal(read(content), TABLE)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("a;b\n1.250;3\n2.500;4\n", "'1.250', which is 1.25 or 1250.*decimal="),
        ('a,b\n"1,250",3\n', "1.25 or 1250"),
        ("a,b\n1,2\n1,5,2\n3,4\n", "row 3 .* more cells"),
        ('a,b\n1,"x\n2,y\n', "never closed"),
        ("1,2\n3,4\n", "no column names"),
        ("\n \n", "empty"),
        (CLEAN.encode() + b"\xe9", "line 5 .* not valid utf-8"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx"),
        (workbook(data=ROWS)[:500], "cannot be read as an xlsx"),
        (workbook(may=ROWS, june=ROWS), r"\['may', 'june'\].*sheet="),
    ],
    ids=range(10),
)
def test_what_is_in_doubt_is_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_options_settle_the_doubt(read):
    assert read("a;b\n1.250;3\n", decimal=",")["a"].item() == 1250
    assert read("a;b\n1.250;3\n", decimal=".")["a"].item() == 1.25
    assert list(read("who,me\na,b\n1,2\n", header=2)) == ["a", "b"]
    assert len(read(workbook(may=ROWS, june=ROWS[:2]), sheet="june")) == 1
    russian = "имя,x\nвода,1\n".encode("cp1251")
    with pytest.warns(UserWarning, match="give encoding="):
        read(russian)
    assert read(russian, encoding="cp1251")["имя"].item() == "вода"


def test_codes_single_columns_and_booleans_keep_their_meaning(read):
    assert read("dose\n1,5\n2\n")["dose"].tolist() == [1.5, 2]
    assert read("lot,on\n007,TRUE\n12,false\n").values.tolist() == [["007", True], ["12", False]]
    assert read(",a,b\nx,u,v\ny,w,z\n").shape == (2, 3)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_CELLS"])
def test_a_file_past_a_limit_is_refused(read, monkeypatch, limit):
    monkeypatch.setattr(raw_rows, limit, 12)
    for content in (CLEAN, FILES["xlsx"]):
        with pytest.raises(ValueError, match="too large"):
            read(content)


def tell(table):
    opt = bop.BOPElites(bop.Space({"dose": bop.Real(0, 20_000)}), QUARTERS)
    opt.tell(table, missing="unmeasured")
    return opt.history


def test_a_row_of_totals_is_no_result(read):
    text = CLEAN + "Total,50.5,17230,11.05,0.8\n"
    with pytest.warns(UserWarning, match="'Total'"):
        pd.testing.assert_frame_equal(read(text), TABLE)
    with pytest.warns(UserWarning, match="'Total'"):
        assert len(tell(pd.read_csv(io.StringIO(text)))) == 3


@pytest.mark.parametrize("use", [tell, lambda table: bop.Pool(table[["objective"]])])
def test_the_cell_that_is_no_number_is_blamed_and_not_its_neighbours(read, use):
    text = GERMAN.replace("6,8", "#DIV/0!")
    formula = workbook(data=[*ROWS[:2], ["none", -5, 980, "=1/A1", 0.2], ROWS[3]])
    for table in (read(text), pd.read_csv(io.StringIO(text), sep=";", decimal=","), read(formula)):
        with pytest.raises(ValueError, match="#DIV/0!|=1/A1") as refusal:
            use(table)
        assert "row 1" in str(refusal.value)


def test_pandas_reading_of_a_sheet_with_decimal_commas_records_no_wrong_number():
    table = pd.read_csv(io.StringIO(GERMAN.replace("1.250,0", "1.250")), sep=";", decimal=",")
    with pytest.raises(ValueError, match="'1.250', which is 1.25 or 1250") as refusal:
        tell(table)
    assert "thousands" not in str(refusal.value)


@pytest.mark.parametrize("text", ["solvent;T\nwater;20\noil;30\n", "solvent;T\nwater;20,5\n"])
def test_a_pool_whose_columns_were_not_split_is_refused(text):
    with pytest.raises(ValueError, match="'solvent;T'.*not split"):
        bop.Pool(pd.read_csv(io.StringIO(text)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("s,T\nwater,1\nWater ,2\n", "'water' and 'Water '"),
        (",s\n0,a\n1,b\n", "'Unnamed: 0'"),
        ("s,T\na,1\nb,2\nTotal,3\n", "'Total'"),
        ("s,T\na,1\nb,2\nMean,1.5\n", "'Mean'"),
    ],
)
def test_a_pools_likely_slips_are_warned_of_by_name(text, message):
    with pytest.warns(UserWarning, match=message):
        bop.Pool(pd.read_csv(io.StringIO(text)))


@pytest.mark.parametrize("word", ["mean", "total"])
def test_a_choice_that_sounds_like_a_summary_is_no_slip(read, recwarn, word):
    assert len(bop.Pool(read(f"pooling,width\nmax,1\nmin,2\n{word},4\n"))) == 3 and not recwarn


@pytest.mark.parametrize(
    ("text", "headers", "rows"),
    [
        ("name,400,500\n" + "m,1,2\n" * 9 + "m,n.d.,lost\nm,3,4\n", ["name", "400", "500"], 11),
        ("name,400,500,600\nm,1,n.d.,2\nm,3,4,5\n", ["name", "400", "500", "600"], 2),
        ("Operator,A,Date,2 May\n\nT,t,y,f\n1,2,3,4\n", ["T", "t", "y", "f"], 1),
        ("a,b\nx,y\n\nu,v\nw,z\n", ["a", "b"], 3),
        ("T, C;yield, %\n20,5;1,5\n30,5;2,5\n", ["T, C", "yield, %"], 2),
        ("solvent\n1,4-dioxane\nwater\n", ["solvent"], 2),
        ("A title\na,b\n1,2\n3,4\n", ["a", "b"], 2),
    ],
    ids=range(7),
)
def test_the_header_is_found_and_no_row_is_lost(read, text, headers, rows):
    table = read(text)
    assert (list(table), len(table)) == (headers, rows)


def test_one_stray_point_does_not_settle_the_decimal_mark(read):
    with pytest.raises(ValueError, match="1.25 or 1250"):
        read("T;rpm\n0,5;1.250\n1,5;2.5\n")


def test_words_in_failed_rows_do_not_keep_a_number_from_being_read(read):
    text = "dose;objective;feature;status\n1;0,5;1;ok\n2;clog;2;failed\n3;leak;2;failed\n"
    assert tell(read(text))["objective"][0] == 0.5


def test_a_name_that_became_a_number_is_not_taken_for_another(read):
    pool = bop.Pool(pd.DataFrame({"key": ["1.1", "1.10"], "mass": [1, 2]}), id="key")
    opt, text = bop.BOPElites(pool, QUARTERS), "key,objective,feature\n1.10,0.5,1\n"
    with pytest.raises(ValueError, match="text="):
        opt.tell(read(text))
    opt.tell(read(text, text=["key"]))
    assert opt.history["mass"].item() == 2


def test_rounded_means_and_deviations_are_no_results_but_a_choice_called_mean_is(read):
    text = "run,T,y\na,20,0.5\nb,30,0.6\nc,41,0.8\nMean,30.3,0.63\nSD,10.5,0.15\n"
    with pytest.warns(UserWarning, match="'Mean'|'SD'"):
        assert len(read(text)) == 3
    space = bop.Space({"n": bop.Integer(1, 3), "pool": bop.Categorical(["max", "mean"])})
    opt, n = bop.BOPElites(space, QUARTERS), [1, 2, 3, 2]
    opt.tell(pd.DataFrame({"n": n, "pool": ["max"] * 3 + ["mean"], "objective": n, "feature": n}))
    assert len(opt.history) == 4
