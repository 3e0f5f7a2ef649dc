from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from moframe_problems import Flowshop

SAMPLES = Path(__file__).parents[1] / "samples"
TIMES = [[4, 2, 3], [2, 6, 1], [5, 1, 4], [3, 3, 2]]
DUE = [12, 11, 20, 15]
PLAN = (SAMPLES / "plan.csv").read_text("utf-8")


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("flowshop") / "shop.txt"

    def read(content, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Flowshop.from_file(path, **options)

    return read


def content(shop):
    due = None if shop.due_dates is None else shop.due_dates.tolist()
    return shop.times.tolist(), due


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("name", "due"),
    [
        ("three-lines.txt", DUE),
        ("pairs-due.txt", DUE),
        ("pairs.txt", None),
        ("machine-rows.txt", None),
        ("taillard.txt", None),
        ("named.txt", None),
    ],
)
def test_each_layout_is_known_by_its_content(read, name, due, encoding):
    text = (SAMPLES / name).read_text().replace("\n", "\r\n")
    assert content(read(text.encode(encoding))) == (TIMES, due)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("4 2\n0 5 1 6\n0 7 1 8\n0 9 1 1\n0 2 1 3", [[5, 6], [7, 8], [9, 1], [2, 3]]),
        ("4 2\n5 7 9 2\n6 8 1 3", [[5, 6], [7, 8], [9, 1], [2, 3]]),
        ("2 2\n1 5 2 6\n1 7 2 8", [[5, 6], [7, 8]]),
        ("2 2\n5 7\n6 8", [[5, 6], [7, 8]]),
        ("3 2 873654221 9 8\n5 7 9\n6 8 1", [[5, 6], [7, 8], [9, 1]]),
        ("saw\tdrill\n5\t6\n7\t8\n9\t1", [[5, 6], [7, 8], [9, 1]]),
        ("job,1,2,3\nA,5,6,7\nB,7,8,9", [[5, 6, 7], [7, 8, 9]]),
        (",a,b\n0,5,6\n1,7,8", [[5, 6], [7, 8]]),
        ("Job No.,a,b\n17,5,6\n12,7,8", [[5, 6], [7, 8]]),
        ("job,a,b\nA,5,6", [[5, 6]]),
        ("Part (a),5,6\nPart (b),7,8", [[5, 6], [7, 8]]),
        ("a,b\n3600,1800\n7200,900", [[3600, 1800], [7200, 900]]),
        ("job,a\nA,5\nB,6", [[5], [6]]),
    ],
)
def test_layouts_that_resemble_each_other(read, text, times):
    assert content(read(text)) == (times, None)


@pytest.mark.parametrize(
    ("name", "instance"), [("named.txt", "SHOPB"), ("named.txt", 2), ("taillard.txt", "2")]
)
def test_instance_by_name_or_number(name, instance):
    shop = Flowshop.from_file(SAMPLES / name, instance=instance)
    assert shop.times.tolist() == [[7, 1], [2, 9], [4, 4]]


def test_reading_the_first_of_several_is_announced(caplog):
    assert Flowshop.from_file(SAMPLES / "named.txt").name == "named instance shopA"
    assert "`instance='shopB'`" in caplog.text


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", ",,"]),
    title=st.sampled_from(
        ["", "Plan\n", "Plan for week 12, hall 3\n\n", "Plan{d}{d}{d}{d}\n{d}\n"]
    ),
    due=st.sampled_from(["due date", "DUE_DATE", " Due Date (h) ", "Deadline"]),
    cell=st.sampled_from(["{}", '"{}"', " {} "]),
    trailing=st.booleans(),
)
def test_a_plan_as_people_save_it(read, encoding, newline, marks, title, due, cell, trailing):
    delimiter, decimal = marks
    cell = '"{}"' if delimiter == decimal else cell
    text = title.format(d=delimiter)
    for line in PLAN.replace("due date", due).splitlines():
        cells = [cell.format(value.replace(".", decimal)) for value in line.split(",")]
        text += delimiter.join(cells + [""] * trailing) + "\n"
    shop = read(text.replace("\n", newline).encode(encoding))
    assert content(shop) == ([[4, 2.5, 3], [2, 6, 1.25], [5, 1, 4], [3, 3, 2]], DUE)
    assert shop.job_names == ("Door", "Frame", "Shelf", "Tür")
    assert shop.machine_names == ("saw", "drill", "paint")


@pytest.mark.parametrize(
    ("text", "option", "times", "due"),
    [
        ("A,5,6,30\nB,7,8,40", {"due": 4}, [[5, 6], [7, 8]], [30, 40]),
        ("A,5,6,30\nB,7,8,40", {"keep": 4}, [[5, 6, 30], [7, 8, 40]], None),
        ("1,5,6\n2,7,8\n3,9,4", {"job": 1}, [[5, 6], [7, 8], [9, 4]], None),
        ("code,a\n1007,5\n1003,7", {"job": "code"}, [[5], [7]], None),
        ("Machine,a\nlathe,5\nmill,7", {"job": "Machine"}, [[5], [7]], None),
        ("job,a,Priority\nA,5,1\nB,7,2", {"ignore": "Priority"}, [[5], [7]], None),
        ("job,a,due,deadline\nA,5,8,9", {"due": "due", "ignore": 4}, [[5]], [8]),
        ("job;a;b\nA;1.250;6", {"decimal": ","}, [[1250, 6]], None),
        ("job;a;b\nA;1,250;6", {"decimal": ","}, [[1.25, 6]], None),
        ("X,1,2,3\nA,5,6,7", {"header": 1}, [[5, 6, 7]], None),
        ("X,1,2,3\nA,5,6,7", {"header": "none"}, [[1, 2, 3], [5, 6, 7]], None),
        ("job,a,b\nname,h,min\nA,5,6", {"header": 2}, [[5, 6]], None),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, text, option, times, due):
    name, value = next(iter(option.items()))
    with pytest.raises(ValueError, match=f"`{name}={value!r}`"):
        read(text)
    assert content(read(text, **option)) == (times, due)


def test_remarks_are_left_out_with_a_warning(read, caplog):
    assert content(read("job,a,Remarks,b\nA,5,urgent,6\nB,7,,8")) == ([[5, 6], [7, 8]], None)
    assert "'Remarks'" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("job,a,b\n\nA,5,6\nB,7,x\nC,1,1", {}, r"line 4, column 3 \('b'\): 'x' is not a number"),
        ("job,a,b\nA,5,\nB,7,8", {}, "line 2, column 3 .*empty cell"),
        ("job,a,b\nA,5,-6\nB,7,8", {}, "line 2, column 3 .*negative"),
        ("job,a,b\nA,5\nB,7,8\nC,1,1", {}, "line 2 has 2 cells"),
        ("job,a,b\nA,5,6,7\nB,7,8\nC,1,1", {}, "line 2 has 4 cells"),
        ("A,x,6,7\nB,7,8,9\nC,1,1,1", {}, "line 1, column 2"),
        ("job,a,b\nA,5,1:30\nB,7,2:00", {}, "line 2, column 3 .*'1:30'"),
        ("job,a,due\nA,5,2030-01-02", {}, "time from the start"),
        ("job;a;b\nA;1,5;2,5\nB;3.5;1", {}, "line 3, column 2 .*decimal mark ','"),
        ("job,a\nA,5\nA,7", {}, "line 3.*job on line 2"),
        ("job,a\nA,5\nB,7\nTotal,12", {}, "line 4.*summary"),
        ("job,a (min),b [Minutes],due (h)\nA,5,5,1", {}, r"column 3 .* and column 4 .* units"),
        ("job,a,customer no\nA,5,10442", {}, "does not sound like a machine"),
        ("job,a,Total\nA,5,5", {}, "does not sound like a machine"),
        ("job,a\nA,5", {"due": "z"}, "no column.*'job', 'a'"),
        ("job,a\nA,5", {"job": 1, "ignore": "JOB"}, "contradict"),
        ("job,a\nA,5", {"instance": 1}, "does not apply"),
        ("job,a\nA,5", {"objectives": ["total_tardiness"]}, "needs due dates"),
        ("3 2\n5 7 9\n6 8 1", {"due": 1}, "does not apply"),
        ("3 2\n5 7 9\n6 8 1", {"instance": 0}, "numbered 1 to 1"),
        ("3 2\n5 7 9", {}, "ends before the times of machine 2"),
        ("3 2\n5 7 9\n6 8", {}, "line 3 has 2 values"),
        ("3 2\n5 7 9\n6 x 1", {}, "line 3, column 2"),
        ("4 1\n5 7 9 1\n6 8 1 1", {}, "line 3 holds numbers"),
        ("1 2\n1 5 0 6", {}, "machines in order"),
        ("1 2\n0 5 1 6\nReldue\n3 9 -1 1", {}, "release date"),
        ("2\n2\n7\n0\n9\n1 2\n0\n9\n1 2", {}, "line 7 should be the job index 1"),
        ("999999999999 999999999999\n1 2 3", {}, "line 2 has 3 values"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(read, text, options, message):
    with pytest.raises(ValueError, match=f"shop.txt: .*{message}"):
        read(text, **options)
