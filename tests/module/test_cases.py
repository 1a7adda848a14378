"""Case files, and the example scripts."""
import csv
import json
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from xdgfit import read_body
from xdgfit.__main__ import main
from xdgfit._command import reports
from xdgfit._command.case_file import read_case

CONE = """accuracy = 1e-4
[body]
shape = "sphere-cone"   # or: file = "outline.csv"
nose_radius = 1
half_angle = 15
length = 4
[stream]
mach = 8
"""
TABLE = 'accuracy = 1e-3\n[body]\nshape = "sphere"\n[stream]\nmach = [4, 1, 6, 8]\n'


@pytest.fixture(name="case")
def case_path(tmp_path):
    return tmp_path / "case.toml"


def rows_of(case):
    with open(case.with_name("case_loads.csv"), encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_command(case):
    case.write_text(CONE)
    command = [sys.executable, "-Bm", "xdgfit", "run", case, "--json"]
    keys = json.loads(subprocess.check_output(command))
    assert abs(keys["standoff"] - 0.1397899793) < keys["errors"]["standoff"]
    assert keys["stagnation_pressure"] == pytest.approx(82.8654779, rel=1e-4)
    assert keys["stagnation_temperature"] == pytest.approx(296 * 13.8, rel=1e-3)
    assert (keys["status"], keys["lift_coefficient"]) == ("converged", 0)


@pytest.mark.parametrize("encoding, newline", [
    ("utf-8-sig", "\n"), ("utf-8", "\r\n"), ("utf-8", "\r"), ("utf-16", "\r\n")])
def test_an_editor_changes_nothing(case, encoding, newline):
    case.write_text(CONE)
    plain = read_case(case)
    case.write_bytes(CONE.rstrip().replace("\n", newline).encode(encoding))
    assert read_case(case) == plain


def test_the_spelling_of_a_number_changes_nothing(case):
    case.write_text(CONE)
    mark = read_case(case).mark
    case.write_text(CONE.replace("= 8", "= 8.0").replace("= 15", "= 15.0"))
    assert read_case(case).mark == mark
    case.write_text(CONE.replace("= 8", "= 8.5"))
    assert read_case(case).mark != mark


@pytest.mark.parametrize("old, new, words", [
    ("mach", "mack", "line 8: the key 'mack' is unknown; did you mean 'mach'"),
    ("half_angle", "halfangle", "line 5: .*did you mean 'half_angle'"),
    ("[stream]", "[steam]", "line 7: .*did you mean 'stream'"),
    ("shape", "shap", "line 3: .*did you mean 'shape'"),
    ("sphere-cone", "spherecone", "line 3: .*did you mean 'sphere-cone'"),
    ("mach", "wall_temperature", r"line 8: .*give it as temperature under \[wall\]"),
    ("mach", "accuracy", "line 8: .*give it above the first table"),
    ("= 8", "= [6, 8]\npaired = true\nincidence = [0]", "line 9: mach has 2, incidence has 1"),
    ("length = 4", "", "line 3: the sphere-cone has no length"),
    ("= 15", "= -15", "line 3: .*angle"),
    ("= 8", '= "8"', "line 8: mach is '8'"),
    ("= 8", "= []", r"line 8: mach is \[\]"),
    ("= 8", "= 8,", "line 8"),
    ("mach = 8", "", "line 7: the stream has no speed")])
def test_a_mistake_is_refused_with_its_line(case, old, new, words):
    case.write_text(CONE.replace(old, new))
    with pytest.raises(ValueError, match=words):
        read_case(case)


def test_paired_lists_are_the_points_of_a_flight(case):
    text = CONE.replace("-cone", "_cone").replace("= 8", "= [6, 8]\npressure = [90, 20]")
    case.write_text(text)
    assert len(read_case(case).rows) == 4
    case.write_text(text + "paired = true\n")
    assert [values for values, _ in read_case(case).rows] == [
        {"mach": 6, "pressure": 90}, {"mach": 8, "pressure": 20}]


def test_a_file_lies_beside_its_case(case, capsys):
    case.with_name("wedge.csv").write_text("0,0\n1,0.176326980708\n1,-0.176326980708\n")
    case.write_text('[body]\nfile = "wedge.csv"\n[stream]\nmach = 2\n')
    assert main(["run", str(case), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["drag_coefficient"] == pytest.approx(
        0.7065786040 / 2.8)


def test_spartas_header_tells_a_mesh_from_an_outline(tmp_path):
    solid, flat = tmp_path / "solid.surf", tmp_path / "flat.surf"
    solid.write_text("a corner\n4 points\n4 triangles\n\nPoints\n\n1 0 0 0\n2 3 0 0\n3 0 2 0\n"
                     "4 0 0 1\n\nTriangles\n\n1 1 3 2\n2 1 2 4\n3 2 3 4\n4 1 4 3\n")
    flat.write_text("a wedge\n3 points\n3 lines\n\nPoints\n\n1 0 0\n2 1 0.2\n3 1 -0.2\n\n"
                    "Lines\n\n1 1 2\n2 2 3\n3 3 1\n")
    assert (read_body(solid).dimension, read_body(flat).dimension) == (3, 2)


def test_a_table_survives_a_failure_and_an_interruption(case, monkeypatch):
    case.write_text(TABLE)
    solved, fit = [], reports.fit

    def counted(problem, **keywords):
        solved.append(problem.stream.velocity)
        if solved == [4, 1, 6, 8]:
            raise KeyboardInterrupt
        return fit(problem, **keywords)

    monkeypatch.setattr(reports, "fit", counted)
    assert main(["run", str(case)]) == 130
    assert [row["status"] for row in rows_of(case)] == ["converged", "bad_input", "converged"]
    assert main(["run", str(case)]) == 1
    assert solved[4:] == [1, 8]
    last = rows_of(case)[3]
    assert abs(float(last["drag_coefficient"]) - 0.8773002) < float(last["drag_coefficient_error"])
    case.write_text(TABLE.replace("4, 1, 6, 8", "6"))
    assert main(["run", str(case)]) == 0
    assert [row["mach"] for row in rows_of(case)] == ["6.0", "4.0", "8.0"]
    case.write_text(TABLE.replace("sphere", "cylinder"))
    main(["run", str(case)])
    assert solved[6:] == [4, 1, 6, 8]


def test_another_file_is_not_overwritten(case):
    case.write_text(TABLE)
    assert main(["run", str(case), "--out", str(case)]) == 2
    assert case.read_text() == TABLE


def printed_by(name, capsys):
    runpy.run_path(str(Path(__file__).parents[2] / "examples" / "python" / name), None, "__main__")
    return capsys.readouterr().out.splitlines()


def test_heating_along_a_trajectory(capsys):
    """Sutton and Graves' correlation gives 930 kW/m2 for a sphere of 0.9 m at 60 km."""
    heat = [float(line.split()[2]) for line in printed_by("trajectory.py", capsys)]
    assert heat[1] == max(heat) == pytest.approx(930, rel=0.3)


def test_a_capsules_loads(capsys):
    """Apollo's lift is about 0.3 of its drag at 20 degrees."""
    row = list(csv.DictReader(printed_by("capsule_loads.py", capsys)))[1]
    assert -float(row["lift"]) / float(row["drag"]) == pytest.approx(0.3, abs=0.03)


def test_a_blunt_nose_has_less_drag_than_a_sharp_one(capsys):
    words = printed_by("least_drag.py", capsys)[0].replace(",", "").split()
    assert 0.15 < float(words[2]) < 0.65
    assert float(words[4]) < 0.66
