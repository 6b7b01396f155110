"""Reading, writing, the command, the examples and the docs."""

import doctest
import gzip
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import arcwise as aw

PACKAGE = Path(__file__).parents[1]
PAGES_WITH_PYTHON = ["README.md", "docs/python.md", "docs/tutorial.md"]
WCSP = "demo 2 2 2 100\n2 2\n2 0 1 3 1\n1 0 2\n1 0 0 1\n0 100\n"


def command(*arguments):
    return subprocess.run([sys.executable, "-m", "arcwise", *arguments], capture_output=True, text=True, check=False)


def test_a_file_is_read_and_takes_more_constraints(tmp_path):
    path = tmp_path / "é.wcsp.gz"
    path.write_bytes(gzip.compress(WCSP.encode()))
    model = aw.read(path)
    assert model.solve().objective == aw.parse(WCSP).solve().objective == 2
    model.add(model.variables[1] == 1)
    assert model.solve().objective == 3


def test_a_file_is_read_as_max_csp_or_hardened(queens):
    queens.add(queens["row[0]"] == 0)
    assert aw.parse(queens.to_text("xcsp3"), max_csp=True).solve().objective == 1
    assert aw.parse(WCSP.encode(), format="wcsp", harden=True).solve().status == "infeasible"


@pytest.mark.filterwarnings("ignore::arcwise.FormatWarning")
@pytest.mark.parametrize("suffix", ["cfn", "wcsp", "xml"])
def test_what_is_written_reads_back(queens, tmp_path, suffix):
    queens.minimize(3 * queens["row[1]"])
    queens.write(tmp_path / f"queens.{suffix}")
    again = aw.read(tmp_path / f"queens.{suffix}")
    assert again.solve().objective == queens.solve().objective == 0
    assert again.count(project=again.variables[:6]) == 4


def test_a_format_that_loses_names_warns(model):
    model.symbol_var(["mon", "tue"], "day")
    with pytest.warns(aw.FormatWarning, match="name") as caught:
        model.to_text("wcsp")
    assert caught[0].filename == __file__


@pytest.mark.parametrize("suffix", ["json", "sol"])
def test_a_solution_is_saved_and_checked(queens, tmp_path, suffix):
    result, path = queens.solve(), tmp_path / f"best.{suffix}"
    result.write(path)
    assert queens.check(path)
    assert queens.solve(fix=str(path)).to_dict() == result.to_dict()


def test_a_solution_does_not_replace_a_model(queens, tmp_path):
    queens.write(tmp_path / "queens.xml")
    with pytest.raises(FileExistsError):
        queens.solve().write(tmp_path / "queens.xml")
    assert aw.read(tmp_path / "queens.xml").count() == 4


def test_bad_files_are_named(queens, tmp_path):
    with pytest.raises(FileNotFoundError, match=r"missing\.cfn"):
        aw.read(tmp_path / "missing.cfn")
    with pytest.raises(FileNotFoundError, match="missing"):
        queens.write(tmp_path / "missing" / "queens.cfn")
    with pytest.raises(aw.FormatError, match="line 3") as caught:
        aw.parse(WCSP.replace("2 0 1 3", "2 0 x 3"))
    assert (caught.value.line, caught.value.column) == (3, 5)
    with pytest.raises(aw.FormatError, match="variables"):
        aw.parse(WCSP, limits={"variables": 1})
    with pytest.raises(ValueError, match="does not tell the format"):
        queens.write(tmp_path / "queens.txt")


def test_the_command(tmp_path):
    (tmp_path / "demo.wcsp").write_text(WCSP)
    assert json.loads(command("solve", tmp_path / "demo.wcsp", "--json").stdout)["objective"] == 2
    assert command("solve", tmp_path / "missing.wcsp").returncode == 2
    assert command("--version").stdout.split() == ["arcwise", aw.__version__]


LAST_LINES = {
    "roster": "cost 9",
    "job_shop": "makespan 11",
    "frequency_assignment": "cost 10",
    "bayesian_network": "rain 0.7079",
}


@pytest.mark.parametrize("example", sorted((PACKAGE / "examples").glob("*.py")), ids=lambda path: path.stem)
def test_examples(example, capsys):
    runpy.run_path(str(example))
    assert capsys.readouterr().out.splitlines()[-1] == LAST_LINES[example.stem]


@pytest.mark.parametrize("module", [aw, aw.array])
def test_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


@pytest.mark.parametrize("page", [PACKAGE / "README.md", *(PACKAGE.parents[1] / name for name in PAGES_WITH_PYTHON)])
def test_the_code_in_the_docs_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
    assert blocks
    exec("\n".join(blocks), {})


def test_everything_public_has_a_docstring():
    for item in (getattr(aw, name) for name in aw.__all__):
        members = [getattr(item, name) for name in dir(item) if name[0] != "_"] if isinstance(item, type) else []
        assert all(each.__doc__ for each in [item, *filter(callable, members)]), item
