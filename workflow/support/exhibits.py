"""The tables and figures that each paper's about.yaml lists, for its reproduction and for a user's dataset."""

from dataclasses import dataclass
from pathlib import Path

from fertcast.config.schema import Config, papers
from fertcast.errors import InputError
from fertcast.locations import RESOURCES


def printed(paper: str) -> Path:
    """The folder of what a paper prints."""
    return RESOURCES / "papers" / paper


def about(paper: str) -> Config:
    return papers()[paper]


def table_files(paper: str) -> list[str]:
    return [f"results/papers/{paper}/{name}.csv" for name in about(paper)["tables"]]


def scorecard_file(paper: str) -> str:
    return f"results/papers/{paper}/scorecard.csv"


def analysable_papers() -> list[str]:
    return [paper for paper in papers() if "analysis" in about(paper)]


@dataclass(frozen=True)
class Analysis:
    """One paper's steps on one dataset. Its rules have no wildcards, so that their names can be targets."""

    paper: str
    dataset: str
    plain_names: bool

    def rule(self, name: str) -> str:
        return name if self.plain_names else f"{name}_{self.dataset}"

    def log(self, step: str) -> str:
        return f"logs/datasets/{self.dataset}/{self.paper}/{step}.log"

    @property
    def about(self) -> Config:
        return about(self.paper)["analysis"]

    @property
    def folder(self) -> str:
        return f"results/datasets/{self.dataset}/{self.paper}"

    @property
    def inputs(self) -> dict[str, str]:
        """What the rule `analysed_rates` hands on: one population, without gaps and with enough years."""
        return {"rates": f"{self.folder}/stages/rates.csv", "reading": f"{self.folder}/stages/reading.json"}

    @property
    def tables(self) -> list[str]:
        return [f"{self.folder}/{name}.csv" for name in self.about["tables"]]


class Reproduction(Analysis):
    """The same steps on the paper's own dataset, for a paper whose rules serve both."""

    def log(self, step: str) -> str:
        return f"logs/papers/{self.paper}/{step}.log"

    @property
    def inputs(self) -> dict[str, str]:
        folder = f"results/datasets/{self.dataset}"
        return {"rates": f"{folder}/rates.csv", "reading": f"{folder}/reading.json"}

    @property
    def tables(self) -> list[str]:
        return table_files(self.paper)


def planned_analyses(asked: dict[str, list[str]]) -> list[Analysis]:
    """From each dataset's `analyse`. A paper's first dataset gets the plain names of its rules."""
    analyses: list[Analysis] = []
    for dataset, named in asked.items():
        for paper in named:
            if paper not in analysable_papers():
                raise InputError(f"`analyse` names {paper!r}. Choose from {', '.join(analysable_papers())}.")
            analyses.append(Analysis(paper, dataset, all(earlier.paper != paper for earlier in analyses)))
    return analyses
