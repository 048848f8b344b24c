import os
from pathlib import Path

import pytest
from hypothesis import settings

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
