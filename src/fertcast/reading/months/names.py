"""The names of months and quarters in every language that Babel has."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from babel import Locale, localedata

from fertcast.reading.vocabulary import fold

# A name's first month, and its number of months.
Names = Mapping[str, tuple[int, int]]

# Loading all languages takes a second, so these are tried first.
COMMON_LANGUAGES = ("en", "de", "fr", "es", "pt", "it", "nl", "sv", "da", "no", "fi", "pl", "cs", "ru")
# Countries that name some months in their own way.
REGIONAL_FORMS = {"de": ["de_AT"], "es": ["es_PE"], "ar": ["ar_SY", "ar_DZ", "ar_MA"]}
OTHER_ABBREVIATIONS = {"de": {"mrz": (3, 1)}}
SHORTEST_ABBREVIATION = 3
LONGEST_NAME_WORDS = 3

_WORD = re.compile(r"\d+|[^\s\d.,;:/|()\[\]*'’~–—-]+")


def words_of(text: str) -> list[str]:
    """The numbers and words of a text, without case, accents or punctuation."""
    return _WORD.findall(fold(text))


@cache
def names_in(language: str) -> Names:
    """Full names, their usual abbreviations, and any beginning of a month's name that fits only that month."""
    names = dict(OTHER_ABBREVIATIONS.get(language, {}))
    beginnings: dict[str, set[int]] = {}
    for locale in map(Locale.parse, [language, *REGIONAL_FORMS.get(language, [])]):
        for context in ("format", "stand-alone"):
            for quarter, name in locale.quarters[context]["wide"].items():
                names[" ".join(words_of(name))] = (3 * quarter - 2, 3)
            for width in ("abbreviated", "wide"):
                for month, name in locale.months[context][width].items():
                    name = " ".join(words_of(name))
                    names[name] = (month, 1)
                    for end in range(SHORTEST_ABBREVIATION, len(name)):
                        beginnings.setdefault(name[:end], set()).add(month)
    abbreviations = {start: (min(months), 1) for start, months in beginnings.items() if len(months) == 1}
    return {name: period for name, period in (abbreviations | names).items() if not name.isdecimal()}


def names_for(texts: Iterable[str]) -> Names:
    """The names in the language that explains most of the texts, and in English.

    One language is chosen for the whole file, because "listopad" is October in Croatian and November in Polish. A
    name that equally good languages disagree on is not read.
    """
    phrases = {
        " ".join(words[start : start + count])
        for words in map(words_of, texts)
        for count in range(1, LONGEST_NAME_WORDS + 1)
        for start in range(len(words))
    }
    matches: dict[str, Names] = {}
    coverage: Counter[str] = Counter()
    for language in _languages():
        names = names_in(language)
        matches[language] = {phrase: names[phrase] for phrase in phrases & names.keys()}
        coverage[language] = len(set(matches[language].values()))
        if sum(length == 1 for _, length in set(matches[language].values())) == 12:
            return {**names_in("en"), **names}
    best, *rivals = [language for language, count in coverage.items() if count == max(coverage.values())]
    unclear = {
        name for rival in rivals for name, period in matches[rival].items() if matches[best].get(name, period) != period
    }
    return {**names_in("en"), **{name: period for name, period in names_in(best).items() if name not in unclear}}


def _languages() -> Iterator[str]:
    yield from COMMON_LANGUAGES
    # A language may come in several scripts, as sr_Latn and sr_Cyrl.
    yield from sorted(filter(re.compile("[a-z]{2,3}(_[A-Z][a-z]{3})?").fullmatch, localedata.locale_identifiers()))
