"""What the results were made from. Nothing here shows a folder, a date or a machine."""

import hashlib
import platform
from collections.abc import Mapping, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from fertcast.config.project import FILE_KEYS

PACKAGES = ("fertcast", "numpy", "pandas", "scipy", "statsmodels", "matplotlib", "plotly", "snakemake")
# The keys whose value may be a path: a dataset's files, a further file's own options, and the papers' and pooled's.
PATH_KEYS = (*FILE_KEYS, "file", "white_rates", "coefficients", "training", "survey", "covariates", "scenario")


def _sha256(path: Path) -> str:
    """Of a folder, the checksum of its files' contents in order of name."""
    digest = hashlib.sha256()
    for file in sorted(path.rglob("*")) if path.is_dir() else [path]:
        if file.is_file():
            with file.open("rb") as stream:
                while block := stream.read(1 << 20):
                    digest.update(block)
    return digest.hexdigest()


def _without_folders(value: Any, key: str = "") -> Any:
    # The keys of `where` and `columns` are a file's own labels.
    if isinstance(value, dict) and key not in ("where", "columns"):
        return {name: _without_folders(inner, name) for name, inner in value.items()}
    return Path(value).name if key in PATH_KEYS and isinstance(value, str) else value


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed as a package"


def provenance(
    sources: Mapping[str, Mapping[str, str]], files: Sequence[Sequence[str]], settings: dict[str, Any]
) -> dict[str, Any]:
    """`sources` are entries of sources.yaml; `files` are the user's, each as its role and its path."""
    inputs = [
        {"name": Path(path).name, "credit": f"Your file ({role})", "sha256": _sha256(Path(path).expanduser())}
        for role, path in files
    ]
    shown = _without_folders(settings)
    return {
        "inputs": inputs + [{"name": name, **source} for name, source in sources.items()],
        "config": yaml.safe_dump(shown, sort_keys=False, allow_unicode=True, default_flow_style=None),
        "versions": {package: _version(package) for package in PACKAGES} | {"Python": platform.python_version()},
    }
