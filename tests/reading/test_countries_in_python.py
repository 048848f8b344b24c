"""Countries from Python, with a cache of the test's own."""

import doctest

import pytest

from fertcast import InputError
from fertcast.api.countries import UnCache, read_countries

pytestmark = pytest.mark.filterwarnings("ignore::fertcast.DataWarning")


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr("fertcast.api.countries.user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr("requests.Session.send", lambda *_, **__: pytest.fail("The network was touched."))
    return tmp_path / "fertcast"


def test_nothing_is_fetched_unless_it_is_asked_for(cache):
    with pytest.raises(InputError, match=r"(?s)UNlocations.txt.*`download=True`"):
        read_countries(["Kenya"])
    with pytest.raises(InputError, match="Give True or False"):
        read_countries(["Kenya"], download="false")
    assert not cache.exists()


@pytest.mark.parametrize(
    ("countries", "message"), [(["Kenia"], "Did you mean Kenya"), ([404], "as text"), ([], "as text")]
)
def test_wrong_countries_are_refused_before_any_download(countries, message):
    with pytest.raises(InputError, match=message):
        read_countries(countries, download=True)


def test_the_cache_serves_later_calls_and_the_docstrings_example(shared_data):
    rates = read_countries("Melanesia", mirror=shared_data / "mirror")
    assert list(rates) == ["population", "year", "age", "rate", "estimated"] and rates["population"].nunique() == 5
    assert read_countries(["Melanesia"]).equals(rates)
    [example] = doctest.DocTestFinder().find(read_countries)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_a_damaged_file_in_the_cache_is_refused_and_then_replaced(shared_data, cache):
    read_countries("Kenya", mirror=shared_data / "mirror")
    (cache / "tfr.txt").write_text("cut off")
    with pytest.raises(InputError, match=r"tfr\.txt is cut off or altered"):
        read_countries("Kenya")
    assert len(read_countries("Kenya", mirror=shared_data / "mirror")) == 74 * 45
    assert (cache / "tfr.txt.rejected").read_text() == "cut off"


def test_a_country_can_do_without_its_people_but_a_sum_cannot(shared_data):
    read_countries("Kenya", mirror=shared_data / "mirror")
    offline = UnCache()
    counts, [note] = offline.counts(offline.dataset("Kenya"))
    assert counts.empty and "`download=True`" in note.message
    with pytest.raises(InputError, match=r"(?s)country-fji.*subfolder people/"):
        offline.counts(offline.dataset("Melanesia"))
