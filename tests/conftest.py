import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real data (mirror/, hfd/, layouts/), which may not be redistributed."""
    folder = os.environ.get("FERTCAST_DATA")
    if not folder:
        pytest.skip("needs real data: set FERTCAST_DATA to the folder with mirror/, hfd/ and layouts/")
    assert Path(folder, "mirror").is_dir(), f"FERTCAST_DATA={folder} has no mirror/"
    return Path(folder).resolve()


@pytest.fixture(autouse=True)
def own_cache(tmp_path_factory, monkeypatch):
    """No test touches the user's cache of downloads."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") and not hasattr(report, "wasxfail"):
        report.outcome, report.longrepr = "failed", f"No test may skip in CI: {report.longrepr[-1]}"
    return report


@pytest.fixture(scope="session")
def hfd_rates(shared_data):
    import fertcast

    return fertcast.read_rates(shared_data / "hfd/asfrRR.txt.zip")
