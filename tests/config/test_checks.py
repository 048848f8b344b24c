"""Values get the types that the schema asks for, and a refusal says what to change."""

import pytest

from fertcast.config.checks import checked
from fertcast.config.schema import project_schema, schema_of
from fertcast.errors import InputError


def check(**given):
    return checked(given, project_schema(), "Here")


def refusal(schema=None, **given):
    with pytest.raises(InputError) as error:
        checked(given, schema or project_schema(), "Here")
    return str(error.value)


def test_populations_may_stand_both_under_populations_and_beside_it():
    given = {"populations": {"A": {"year": "2040"}}, "B": {"year": 2050}, "tfr": "1.5"}
    assert check(ultimate=given)["ultimate"] == {"tfr": 1.5, "populations": {"A": {"year": 2040}, "B": {"year": 2050}}}


def test_a_population_that_is_given_twice_is_refused():
    message = refusal(ultimate={"populations": {1: {"year": 2040}}, "1": {"year": 2050}})
    assert message.startswith("Here: `ultimate` gives 1 twice")


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("data_quality", "0.05", 0.05),
        ("data_quality", "5e-2", 0.05),
        ("data_quality", "estimated", "estimated"),
        ("data_quality", {"A": "0.05", 7: "registered"}, {"A": 0.05, "7": "registered"}),
        ("age_groups", ["0-5", 6, "65+"], ["0-5", "6", "65+"]),
        ("age_groups", "0-5, 6", ["0-5", "6"]),
        ("age_groups", 6, ["6"]),
        ("where", {"region": "007"}, {"region": "007"}),
        ("sheet", "2024", "2024"),
        ("horizon", "010", 10),
    ],
)
def test_a_value_gets_its_type(key, given, expected):
    assert check(**{key: given})[key] == expected


def test_text_is_converted_at_any_depth():
    by_year = {"type": ["number", "object"], "additionalProperties": {"type": "number"}}
    scenario = {"properties": {"path": {"type": "object", "additionalProperties": by_year}}}
    schema = {"properties": {"scenarios": {"type": "object", "additionalProperties": scenario}}}
    given = {"scenarios": {"Up": {"path": {2030: "1.4", "A": {"2050": "2"}}}}}
    assert checked(given, schema, "Here") == {"scenarios": {"Up": {"path": {"2030": 1.4, "A": {"2050": 2}}}}}


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"levels": [1 + step / 4 for step in range(200)]}, "`levels`: it has 200 values, and takes at most 20."),
        ({"levels": list(range(200))}, "`levels`: it has 200 values, and takes at most 20."),
        ({"levels": [80, 95, 80]}, "80 is listed twice"),
        ({"zzz": 1}, "`zzz` is not a known key. docs/configuration.md"),
        ({"ultimate.year": 2040}, "`ultimate: {year: ...}`"),
        ({"ultimate": {"year:2040": ""}}, "Put a space after the colon: `year: 2040`"),
        ({"data_quality": {"A": "good"}}, "`data_quality.A`: 'good' is not a value that this key takes. It means"),
        ({"data_quality": "5"}, "maximum of 0.5"),
    ],
)
def test_a_refusal_is_short_and_says_what_to_change(given, words):
    message = refusal(**given)
    assert words in message and len(message) < 500


def test_a_refusal_names_only_keys_of_its_own_schema():
    assert "download" in refusal(downlaod=True)
    assert "download" not in refusal(schema_of("dataset"), downlaod=True)
