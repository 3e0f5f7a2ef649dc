from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_iris, load_wine

from moframe_problems import Flowshop, read_patterns

SAMPLES = Path(__file__).parents[1] / "samples"
FEATURES = np.array(
    [[7.1, 7.4, 6.9, 3.2, 3.6, 3.05, 5.5, 5.8], [150.5, 1162.25, 141, 31.5, 38, 29, 90, 98.5]]
).T
KINDS = 3 * ["apple"] + 3 * ["Reine Claude"] + 2 * ["pêche"]
NUMBERED = [1, 1, 1, 2, 2, 2, 3, 3]
FRUIT = (SAMPLES / "fruit.csv").read_text("utf-8")
ARFF = (SAMPLES / "fruit.arff").read_text("utf-8")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("patterns") / "table"

    def read(content, reader=read_patterns, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(path, **options)

    return read


@pytest.mark.parametrize(
    ("name", "labels", "names"),
    [
        ("fruit.csv", KINDS, ["width", "mass"]),
        ("fruit.arff", KINDS, ["width", "mass"]),
        ("semicolons.csv", NUMBERED, ["width", "mass"]),
        ("class-first.data", NUMBERED, ["column 2", "column 3"]),
    ],
)
def test_each_layout(name, labels, names):
    X, y, found = read_patterns(SAMPLES / name)
    assert (X.tolist(), y.tolist(), found) == (FEATURES.tolist(), labels, names)


@pytest.mark.parametrize("load", [load_iris, load_wine])
@pytest.mark.parametrize("style", [{}, {"sep": ";", "decimal": ","}, {"sep": " "}, {"sep": "\t"}])
@pytest.mark.parametrize("labelled", [True, False])
def test_what_pandas_writes_is_read_back(read, load, style, labelled):
    data = load(as_frame=True)
    X, y, _ = read(data.frame.to_csv(header=labelled, index=labelled, **style))
    np.testing.assert_array_equal(X, data.data)
    np.testing.assert_array_equal(y, data.target)


def test_an_unnamed_id_is_asked_about_and_missing_values_are_nan():
    path = SAMPLES / "id-first.data"
    with pytest.raises(ValueError, match=r"column 1 looks like an ID.*`ignore=1`.*`keep=1`"):
        read_patterns(path)
    X, y, _ = read_patterns(path, ignore=1)
    assert (X.shape, np.argwhere(np.isnan(X)).tolist(), y.tolist()) == ((8, 2), [[2, 1]], NUMBERED)
    assert read_patterns(path, keep=1)[0][0, 0] == 100017


def test_two_possible_classes_are_asked_about(read):
    text = "".join(f"{row % 2},{row}.5,{row % 3}\n" for row in range(9))
    with pytest.raises(ValueError, match=r"could be column 1 or column 3.*`target="):
        read(text)
    assert read(text, target=3)[1].tolist() == [0, 1, 2] * 3


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("1.5,a\n2.5,a\n3.5,b", "no header found"),
        ("x,kind\n1.5,a\n2.5,a\n3.5,b", "`target='kind'`"),
        ("Sample ID,x,class\n7,1.5,a\n9,2.5,a\n4,3.5,b", "left out as an ID"),
        ("x,colour,class\n1.5,red,a\n2.5,red,a\n3.5,blue,b", "`ignore='colour'`"),
        ("x,class\n1.5,a\n2.5,A\n3.5,b", "'a' and 'A' are read as two classes"),
        ("größe,class\n1.5,a\n2.5,a\n3.5,b".encode("cp1252"), "'größe'"),
    ],
)
def test_what_is_inferred_is_said(read, caplog, text, warning):
    assert read(text)[0].tolist() == [[1.5], [2.5], [3.5]]
    assert warning in caplog.text


def test_a_plain_file_is_read_without_a_word(caplog):
    read_patterns(SAMPLES / "fruit.csv")
    assert not caplog.records


def test_declared_encoding_delimiter_and_thousands(read):
    text = "sep=:\n" + "длина" + ":class\n1.234,5:a\n2 000:b"
    X, _, names = read(text.encode("cp1251"), encoding="cp1251")
    assert (X.tolist(), names) == ([[1234.5], [2000]], ["длина"])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (FRUIT.replace("3.6", "3..6"), {}, r"line 6, column 1 \('width'\): '3..6'"),
        (FRUIT.replace("3.6", "1e999"), {}, "line 6, column 1"),
        (FRUIT.replace("141,apple", "141,"), {}, "line 4, column 3 .*no class"),
        (FRUIT.replace("90,", '90,"'), {}, "line 8 opens a quotation"),
        (FRUIT.encode().replace(b"3.6", b"3.6\xff"), {}, "line 6 is not utf-8.*`encoding="),
        (ARFF.replace("141,apple", "141,pear"), {}, "line 11, column 3 .*not a declared value"),
        (ARFF.replace("7.1,150.5,apple", "{0 7.1, 2 apple}"), {}, "sparse"),
        (ARFF.replace("@DATA", ""), {}, "@data"),
        (ARFF, {"delimiter": ";"}, "does not apply"),
        (FRUIT, {"header": 0}, "counted from 1"),
        (FRUIT, {"target": 0}, "numbered 1 to 3"),
        (FRUIT, {"decimal": ";"}, "must be"),
        (FRUIT, {"encoding": "klingon"}, "not a known"),
        (FRUIT, {"ignore": [1, 2]}, "at least one of features"),
        ("x,y\n1.5,2.5\n3.5,4.5", {}, "no column looks like the class"),
        ("x,class\n", {}, "no rows of data"),
        (" \n", {}, "empty"),
        (b"PK\x03\x04", {}, "workbook"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(50_000_001)
    with pytest.raises(ValueError, match="limit of 50 MB"):
        read_patterns(tmp_path / "huge")


PIECES = [*"0123,,,;\t \n\n\n\"'.?a-", "job", "due", "class", "id", "@attribute a {", "}", "@data"]


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_text_is_read_or_refused(read, text):
    for reader in (read_patterns, Flowshop.from_file):
        try:
            read(text, reader)
        except ValueError as error:
            assert "table: " in str(error)  # noqa: PT017
