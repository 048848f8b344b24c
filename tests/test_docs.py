"""The manual's commands, settings, examples and links work as written.

A run of the workflow is only planned, unless its block is marked as a walk-through: tests/workflow has the real runs.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from fertcast.birth_process.surveys import read_survey
from fertcast.cli import main
from fertcast.config.project import project_settings
from fertcast.config.schema import load_yaml
from fertcast.locations import PROJECT
from fertcast.rates.example import example_rates
from running import copy_checkout, run

PAGES = [PROJECT / "README.md", PROJECT / "results/README.md", *sorted((PROJECT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(<!-- walk-through -->\n)?```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# tests/workflow/test_regions_run.py runs this page as written, on the real files.
WORKED_EXAMPLE = "official-projections.md"
READERS_FILES = ["my-rates.csv", "births.xlsx", "asfrRR.txt.zip"]
# These change the machine or take minutes. The files that they name must exist.
NOT_RUN = ("source ", "sudo ", "pip install ", "python benchmarks/")


def blocks(language):
    return [
        (page, text, bool(whole))
        for page in PAGES
        for whole, kind, text in BLOCK.findall(page.read_text(encoding="utf-8"))
        if kind == language and not (page.name == WORKED_EXAMPLE and kind in ("sh", "python"))
    ]


def named(cases):
    return [pytest.param(*case, id=f"{case[0].stem}-{number}") for number, case in enumerate(cases)]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(copy_checkout(tmp_path))
    shutil.copy(PROJECT / "Makefile", tmp_path)
    for name in READERS_FILES:
        example_rates().to_csv(name, index=False)
    return tmp_path


@pytest.mark.parametrize(("page", "text", "whole"), named(blocks("sh")))
def test_commands(checkout, page, text, whole):
    for line in text.replace("\\\n", " ").splitlines():
        program, *arguments = shlex.split(line, comments=True)
        if line.startswith(NOT_RUN):
            assert all((PROJECT / name).exists() for name in arguments if name.startswith("benchmarks/"))
        elif program == "make":
            subprocess.run(["make", "--dry-run", *arguments], check=True, capture_output=True)
        elif program == "fertcast" and arguments[0] != "run":
            assert main(arguments) == 0
        else:
            assert program in ("fertcast", "snakemake"), f"{page.name}: no test runs `{line}`"
            if "--workflow-profile" in arguments:
                # The Slurm executor is an extra, which benchmarks/slurm.sh tries.
                place = arguments.index("--workflow-profile")
                assert (checkout / "profiles" / arguments[place + 1] / "config.yaml").exists()
                arguments = [word for word in arguments[:place] + arguments[place + 2 :] if "--slurm" not in word]
            run(checkout, *([] if whole else ["--dry-run"]), command=[sys.executable, "-m", program, *arguments])
    assert (checkout / "results/index.html").exists() == whole


@pytest.mark.parametrize(("page", "text", "whole"), named(blocks("yaml")))
def test_settings(page, text, whole):
    given = load_yaml(text)
    assert given.keys() <= project_settings(given).keys()


@pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
@pytest.mark.parametrize("page", dict.fromkeys(page for page, _, _ in blocks("python")), ids=lambda page: page.stem)
def test_python_examples(page, tmp_path, monkeypatch, request, capsys):
    code = "".join(text for own, text, _ in blocks("python") if own == page)
    if "FERTCAST_DATA" in code:
        monkeypatch.setitem(os.environ, "FERTCAST_DATA", str(request.getfixturevalue("shared_data")))
    monkeypatch.chdir(tmp_path)
    example_rates().to_csv("example-rates.csv", index=False)
    exec(code, {})
    printed = capsys.readouterr().out
    assert printed and "Empty DataFrame" not in printed


def test_the_example_survey_reads(tmp_path):
    (text,) = (text for _, text, _ in blocks("csv") if text.startswith("id,born,interviewed"))
    (tmp_path / "example.csv").write_text(text)
    assert len(read_survey(tmp_path / "example.csv").women) == len(text.splitlines()) - 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", BLOCK.sub("", page.read_text("utf-8"))):
        target = page.parent / path if path else page
        assert target.exists(), f"{path} does not exist"
        assert not anchor or anchor in anchors(target), f"{target.name} has no heading {anchor}"


def test_pages_that_messages_name_exist():
    files = [file for folder in ("src", "workflow", "profiles") for file in (PROJECT / folder).rglob("*.*")]
    texts = [file.read_text(encoding="utf-8") for file in files if file.suffix in (".py", ".yaml", ".smk")]
    pages = {name for text in texts for name in re.findall(r"docs/[\w/-]+\.md", text)}
    assert pages and all((PROJECT / name).exists() for name in pages)


def test_the_rule_graph_draws_rules_that_exist():
    (graph,) = (text for _, text, _ in blocks("mermaid"))
    drawn = set(re.findall(r"[a-z_]{3,}", graph)) - {"flowchart"}
    source = "".join(file.read_text(encoding="utf-8") for file in (PROJECT / "workflow/rules").glob("*.smk"))
    assert len(drawn) > 10 and all(re.search(rf'(rule|checkpoint) {name}:|"[^"]*{name}"', source) for name in drawn)
