"""The command that reruns the papers, and the rules behind its verdicts."""

import numpy as np
import pytest

from moframe.experiments import Scores
from moframe_problems.papers import _gdea
from moframe_problems.papers.__main__ import main
from moframe_problems.papers._report import exceeds, usually


def test_the_command_prints_and_saves_an_experiment(tmp_path, capsys):
    assert main(["flowshop", "--quick", "--workers", "1", "--output", str(tmp_path / "new")]) == 0
    printed, saved = capsys.readouterr().out, (tmp_path / "new/flowshop.md").read_text()
    assert "Quick mode" in printed
    assert "Quick mode" in saved
    assert "| MOGA's front is better, by hypervolume | in 6 of 6 pairs" in saved
    assert (tmp_path / "new/flowshop.png").read_bytes().startswith(b"\x89PNG")


def test_mistakes_are_named_before_any_run(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["flowshop", "nope"])
    assert "'nope'; there are unitation" in capsys.readouterr().err
    (tmp_path / "file").touch()
    assert main(["--output", str(tmp_path / "file")]) == 1
    assert capsys.readouterr().out == ""


@pytest.mark.parametrize(
    ("true", "verdict"), [(15, "holds"), (14, "not shown"), (6, "not shown"), (5, "fails")]
)
def test_verdicts_follow_the_sign_tests_table(true, verdict):
    # Of 20 fair tosses, 5 or fewer heads is the published two-sided limit at 5%.
    outcomes = np.arange(20) < true
    assert usually("", outcomes).verdict == verdict
    assert exceeds("", [*outcomes, 1, 1], [*~outcomes, 1, 1]).verdict == verdict


def test_gdea_claims_hold_only_where_gdea_scores_lower():
    levels = {"GDEA": 10, "NSGA-II": 20, "SPEA2": 0, "GDEA with free mating": 10}
    values = {(p, e): np.arange(10) + levels[e] for p in ("ZDT4", "ZDT6") for e in levels}
    claims = _gdea._claims(Scores(values, direction="min"), "beats")
    assert [claim.verdict for claim in claims] == ["holds", "fails", "not shown"] * 2
    assert claims[0].statement == "On ZDT4, GDEA beats NSGA-II"
