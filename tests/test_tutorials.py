"""Each tutorial runs in an empty folder as it is written, and prints what its page shows."""

import pytest

from manual import TUTORIALS, follow, is_printed

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_prints_what_it_shows(page, tmp_path, request):
    downloads = "download=true\n```" in page.read_text(encoding="utf-8")
    mirror = request.getfixturevalue("shared_data") / "mirror" if downloads else None
    steps = follow(page, tmp_path, mirror)
    assert len(steps) >= 2
    for shown, printed in steps:
        for line in shown.splitlines():
            assert is_printed(line, printed), f"{page.name} shows\n{line}\nbut the step prints\n{printed}"


@pytest.mark.parametrize(
    ("printed", "matches"),
    [
        ("2040   689,630   0.72  inside", True),
        ("2040 690,100 0.73 inside", True),
        ("2041 689,630 0.72 inside", False),
        ("2040 670,000 0.72 inside", False),
        ("2040 689,630 0.75 inside", False),
        ("2040 689,630 0.72 outside", False),
    ],
)
def test_only_spaces_and_last_digits_may_differ(printed, matches):
    assert is_printed("2040 689,630 0.72 inside", f"A heading\n{printed}\n") == matches
