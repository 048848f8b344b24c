"""Check the populations that the settings name against those that the dataset has."""

from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches

from fertcast.errors import InputError
from fertcast.forecasting.settings import BY_YEAR_KEYS, AssumptionKeys, Settings, values_by_year
from fertcast.reading.country_names import dataset_name

MOST_CHOICES_LISTED = 20


def _choices(populations: Sequence[str]) -> str:
    return ", ".join(populations[:MOST_CHOICES_LISTED]) + (", …" if len(populations) > MOST_CHOICES_LISTED else "")


def check_named(key: str, name: str, populations: Sequence[str]) -> None:
    """Refuse a name that is none of the populations, and suggest the nearest one."""
    if name in populations:
        return
    containing = [other for other in populations if name.casefold() in other.casefold()]
    nearest = containing or get_close_matches(name, populations, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    if nearest and name.isdigit() and nearest[0].lstrip("0") == name.lstrip("0"):
        hint += " Put it in quotes, or YAML drops the leading zeros."
    raise InputError(f"`{key}` names {name!r}, which is not in the data. Choose from {_choices(populations)}.{hint}")


def with_names_as_spelt(
    settings: Settings, populations: Sequence[str], locations: Mapping[str, int] | None = None
) -> Settings:
    """A country may be named in any key by any of its names or codes. `locations` has the UN's codes of aggregates."""
    known = set(populations)
    spellings: dict[str, str] = {}
    for key, names in settings.named_populations().items():
        spellings |= {name: dataset_name(name, populations, locations) or name for name in names if name not in known}
        respelled = [spellings.get(name, name) for name in names]
        for name, times in Counter(respelled).items():
            if times > 1:
                raise InputError(f"`{key}` names {name} twice, in different spellings. Keep one.")
    return settings.respelled(spellings)


def _check_values_by_year(keys: AssumptionKeys, prefix: str) -> None:
    named = keys.named_populations()
    for key in BY_YEAR_KEYS:
        given = getattr(keys, key, {})
        if 0 < len(named.get(key, ())) < len(given):
            raise InputError(
                f"`{prefix}{key}` mixes years and populations. Write {{population: {{year: value}}}} for each."
            )
        for population in named.get(key) or [""]:
            values_by_year(given, prefix + key, population, takes_unnamed=True)


def check_populations(settings: Settings, populations: Sequence[str]) -> None:
    """Refuse names that fit no population, and preliminary figures that do not say which of several they are for."""
    named, known = settings.named_populations(), set(populations)
    for key, names in named.items():
        for name in names:
            if name not in known:
                check_named(key, name, populations)
    _check_values_by_year(settings, "")
    for name, scenario in settings.scenarios.items():
        _check_values_by_year(scenario, f"scenarios.{name}.")
    for key in ("preliminary_tfr", "preliminary_births"):
        if getattr(settings, key) and not named[key] and len(populations) > 1 and not settings.total:
            raise InputError(
                f"`{key}` does not say which population it is for. "
                f"Write {{population: {{year: value}}}}, choosing from {_choices(populations)}."
            )
