import numpy as np
import pytest

import moframe as mf


def numbered(start, stop):
    rows = np.arange(start, stop)
    return mf.Population(rows[:, None], np.c_[rows, -rows], violation=rows, ids=rows)


@pytest.mark.parametrize(
    "rows", [[4, 0, 4], slice(1, None, 2), np.arange(5) > 2, np.array([-1]), []], ids=str
)
def test_joining_and_picking_keep_each_individual_whole(rows):
    picked, expected = (numbered(0, 3) + numbered(3, 5))[rows], np.arange(5)[rows].tolist()
    for column in (picked.X[:, 0], -picked.F[:, 1], picked.violation, picked.ids):
        assert column.tolist() == expected
        assert not picked.X.flags.writeable


def test_a_population_is_read_only_but_its_source_is_not():
    X = np.zeros((2, 1))
    with pytest.raises(ValueError, match="read-only"):
        mf.Population(X, X).X[0] = 1
    assert X.flags.writeable


def test_one_row_or_unequal_rows_are_refused():
    with pytest.raises(TypeError, match="a list of rows"):
        numbered(0, 3)[1]
    with pytest.raises(ValueError, match="a row per individual"):
        mf.Population(np.zeros((2, 1)), np.zeros((3, 1)))
