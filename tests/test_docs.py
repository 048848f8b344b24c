"""The manual's commands, settings, examples and links work as written.

No command here runs the workflow. tests/test_tutorials.py runs the tutorials, and tests/workflow has other real runs.
"""

import os
import re
import subprocess
import sys

import pytest
from snakemake.cli import parse_config

from fertcast.birth_process.surveys import read_survey
from fertcast.cli import main
from fertcast.config.project import own_datasets, project_settings
from fertcast.config.schema import load_yaml
from fertcast.console.arguments import snakemake_arguments
from fertcast.locations import PROJECT
from fertcast.notes import Kind
from fertcast.rates.example import example_rates
from fertcast.reading.un_places import check_without_files
from manual import BLOCK, DOCS, TUTORIALS, blocks_of, commands_in
from running import run

PAGES = [
    *(PROJECT / name for name in ("README.md", "CONTRIBUTING.md", "results/README.md")),
    *sorted(DOCS.rglob("*.md")),
]
# Other tests run these pages as they are written. That of the last is tests/workflow/test_regions_run.py.
RUN_ELSEWHERE = [*TUTORIALS, DOCS / "official-projections.md"]
READERS_FILES = ["example-rates.csv", "my-rates.csv", "asfrRR.txt.zip"]
# These change the machine or take minutes. The scripts that they name must exist.
NOT_RUN = ("source", "sudo", "pip", "pipx", "pre-commit", "python", "python3", ".ci/run")


def blocks(language, but_for=RUN_ELSEWHERE):
    pages = [page for page in PAGES if page not in but_for]
    return [(page, block.text) for page in pages for block in blocks_of(page) if block.language == language]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """Those of the headings, and of the functions whose docstrings the page includes."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    functions = re.findall(r"^::: (\S+)", prose(page), re.MULTILINE)
    return {*functions, *(re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings)}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rates = example_rates().to_csv(index=False)
    for name in READERS_FILES:
        (tmp_path / name).write_text(rates)
    return tmp_path


def check_run(folder, words):
    """Check the settings of `fertcast run`. A target needs the workflow, which is then planned."""
    if "--workflow-profile" in words:
        # The Slurm executor is an extra, which benchmarks/slurm.sh tries.
        place = words.index("--workflow-profile")
        assert (PROJECT / "profiles" / words[place + 1] / "config.yaml").exists()
        words = words[:place] + words[place + 2 :]
    arguments = snakemake_arguments(words)[1]
    settings = project_settings(parse_config(arguments.config))
    assert settings["papers"] or own_datasets(settings)
    if settings["countries"]:
        check_without_files(settings["countries"], ())
    if arguments.targets or arguments.until:
        run(folder, *words, "--dry-run")


COMMANDS = dict.fromkeys(tuple(words) for _, text in blocks("sh") for words in commands_in(text))


@pytest.mark.parametrize("words", COMMANDS, ids=" ".join)
def test_commands(folder, words):
    program, *arguments = words
    if program in NOT_RUN:
        assert all((PROJECT / word).exists() for word in words if word.startswith(("benchmarks/", ".ci/")))
    elif program == "make":
        subprocess.run(["make", "--dry-run", *arguments], cwd=PROJECT, check=True, capture_output=True)
    elif program == "snakemake":
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", PROJECT / "Snakefile", "--dry-run"]
        run(folder, *arguments, command=snakemake, cores=None)
    elif words[:2] == ("fertcast", "run"):
        check_run(folder, arguments[1:])
    else:
        assert program == "fertcast", "no test runs this command"
        assert main(arguments) == 0


@pytest.mark.parametrize(("page", "text"), blocks("yaml", but_for=()), ids=lambda value: getattr(value, "stem", ""))
def test_settings(page, text):
    given = load_yaml(text)
    assert given.keys() <= project_settings(given).keys()


@pytest.mark.filterwarnings("ignore::fertcast.DataWarning")
@pytest.mark.parametrize("page", dict.fromkeys(page for page, _ in blocks("python")), ids=lambda page: page.stem)
def test_python_examples(page, folder, monkeypatch, request, capsys):
    code = "".join(block.text for block in blocks_of(page) if block.language == "python")
    if "FERTCAST_DATA" in code:
        monkeypatch.setitem(os.environ, "FERTCAST_DATA", str(request.getfixturevalue("shared_data")))
    exec(code, {})
    printed = capsys.readouterr().out
    assert printed and "Empty DataFrame" not in printed


def test_the_example_survey_reads(tmp_path):
    (text,) = (text for _, text in blocks("csv") if text.startswith("id,born,interviewed"))
    (tmp_path / "example.csv").write_text(text)
    assert len(read_survey(tmp_path / "example.csv").women) == len(text.splitlines()) - 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(PROJECT)))
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), f"{path} does not exist"
        assert not anchor or anchor in anchors(target), f"{target.name} has no heading {anchor}"


def test_the_first_page_leads_to_every_other():
    linked = set(re.findall(r"\]\(([\w-]+\.md)", prose(DOCS / "index.md")))
    assert linked == {page.name for page in DOCS.glob("*.md")} - {"index.md"}


def test_pages_that_messages_name_exist():
    files = [file for folder in ("src", "workflow", "profiles") for file in (PROJECT / folder).rglob("*.*")]
    texts = [file.read_text(encoding="utf-8") for file in files if file.suffix in (".py", ".yaml", ".smk")]
    pages = {name for text in texts for name in re.findall(r"docs/[\w/-]+\.md", text)}
    assert pages and all((PROJECT / name).exists() for name in pages)


def names_in_table(page, header):
    """The names in backticks in the first column of the page's table with this first header."""
    table = re.search(rf"^\| {header} \|.*?\n\n", prose(page), re.MULTILINE | re.DOTALL)[0]
    return {name for row in table.strip().splitlines() for name in re.findall(r"`(\w+)`", row.split("|")[1])}


def test_every_kind_of_note_is_explained():
    assert names_in_table(DOCS / "outputs.md", "kind") == set(Kind)


def test_the_architecture_names_rules_that_exist():
    page = DOCS / "architecture.md"
    (chain,) = (block.text for block in blocks_of(page) if block.language == "text")
    named = names_in_table(page, "rule") | set(re.findall(r"[a-z_]+", chain))
    source = "".join(file.read_text(encoding="utf-8") for file in (PROJECT / "workflow/rules").glob("*.smk"))
    assert len(named) > 10
    assert [name for name in named if not re.search(rf'(rule|checkpoint) {name}:|\+ "{name}"', source)] == []
