import subprocess
import sys

import fertcast
from fertcast.locations import PACKAGE, PROJECT
from imports import imports

ROOMS = "rates stats files reading models birth_process forecasting config evaluation report papers api console cli"
RANKS = {room: rank for rank, room in enumerate(ROOMS.split(), 1)}


def test_imports_point_only_backwards():
    checked = 0
    for file in PACKAGE.rglob("*.py"):
        layer = file.relative_to(PACKAGE).with_suffix("").parts[0]
        for package, *inner in (name.split(".") for name in imports(file)):
            assert package not in ("snakemake", "support") or layer == "console", f"{file} knows of the workflow"
            if package == "fertcast" and layer in RANKS and inner[0] != layer:
                assert RANKS.get(inner[0], 0) < RANKS[layer], f"{file} imports {inner[0]}"
                checked += 1
    assert checked > 100


def test_fingerprints_cover_every_module_that_a_script_imports():
    from support.fingerprint import library_files

    for script in (PROJECT / "scripts").rglob("*.py"):
        covered = set(library_files(script))
        for name in {name for file in covered for name in imports(file) if name.startswith("fertcast.")}:
            path = PACKAGE.joinpath(*name.split(".")[1:])
            modules = {file for stem in (path, path.parent) if (file := stem.with_suffix(".py")).is_file()}
            assert modules <= covered, f"{script.name} misses {name}"
    assert PACKAGE / "models/trend.py" in library_files(PROJECT / "scripts/forecasting/fit.py")
    assert PACKAGE / "report/plots/style.py" not in library_files(PROJECT / "scripts/forecasting/fit.py")


def test_the_library_loads_nothing_heavy():
    code = (
        "import sys, fertcast; from fertcast.rates.example import example_rates\n"
        "for model in ('pooled', 'gamma'): fertcast.forecast(example_rates(), model)\n"
        "print(*{'matplotlib', 'statsmodels', 'snakemake'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=True, capture_output=True).stdout.strip() == b""


def test_the_public_names():
    functions = ["backtest", "forecast", "plot", "read_countries", "read_rates", "sample_paths", "summarise"]
    assert fertcast.__all__ == ["DataWarning", "InputError", *functions]
    assert all(callable(getattr(fertcast, name)) for name in fertcast.__all__)
