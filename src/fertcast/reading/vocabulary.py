"""The words by which columns and labels are recognised, in the languages of statistical offices.

Words only rank and label what the numbers allow: a table in an unlisted language is still read by its
years and ages. They are compared without case or accents, and `*` stands for any letters.
"""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from fertcast.reading.formats.numerals import SUPERSCRIPTS

_LETTER = "a-zæøłđıа-яіїєα-ω"
_FOREIGN: list[str] = []


@lru_cache(maxsize=50_000)
def fold(text: str) -> str:
    """Lower case without accents, with the words of `AgeGroup` and `age_group` set apart."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", SUPERSCRIPTS.sub("", text[:500]))
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.casefold()))
    return " ".join(unicodedata.normalize("NFC", bare).split())


def _words(words: str, extra: str = "") -> re.Pattern[str]:
    patterns = [extra] if extra else []
    for word in map(str.strip, words.split(",")):
        if not word.isascii():
            _FOREIGN.append(word.strip("*"))
        pattern = re.escape(fold(word)).replace(r"\*", f"[{_LETTER}]{{0,25}}")
        spaced = re.search(f"[{_LETTER}]", fold(word))
        patterns.append(f"(?<![{_LETTER}]){pattern}(?![{_LETTER}])" if spaced else pattern)
    return re.compile("|".join(patterns))


YEAR = _words(
    """year, years, yr, time, period*, date, année*, annee, jahr, zeit, año, ano, anno, anio, år, ár, vuosi,
    jaar, rok, év, aasta, gads, metai, leto, godina, anul, yıl, tid, tempo, год, рік, година, έτος, 年, 연도,
    년도, 시점, 時間"""
)
COHORT = _words("cohort*, kohort*, génération, geburtsjahr*, jahrgang, year of birth of, birth year of")
AGE = _words(
    """age, ages, aged, agegr*, âge, *alter, alters*, edad*, età, idade*, *ålder*, alder*, aldur*, *ikä,
    ikäryhmä, ikäluokka, leeftijd*, wiek*, věk*, kor, korcsoport, életkor, vanus*, vecums, amžius, starost,
    vârst*, yaş*, возраст*, вік, възраст, ηλικία, 年齢, 年龄, 年齡, 연령, 나이"""
)
AGE_WIDTH = re.compile(r"age ?(?:gro?u?p ?)?(?:int|interval|span|width)")
AGE_UNIT = _words(
    """year, years, yr, yrs, y, old, of, an, ans, jahr*, *jährige, año, años, anos, anni, år, ára, vuotta, v, jaar,
    lat, lata, let, év, éves, лет, года, ετών, from, de, von, da, van, and, or, et, ou, und, oder, y, o, e, och,
    eller, og, en, als, than, di, the, to, 歳, 才, 세, 岁, 歲"""
)
BELOW = _words(
    """under, below, less than, younger than, lt, u, moins de, avant, unter, jünger als, menos de, menor* de,
    meno di, jonger dan, alle, poniżej, do, моложе, младше, до, κάτω, 未満, 미만""",
    "<(?!=)",
)
AT_MOST = _words(
    """le, up to, and under, or under, and below, or less, and less, or younger, and younger, ou moins, et moins,
    und jünger, oder jünger, und weniger, bis, y menos, o menos, e meno, fino a, hasta, até, of jonger, yngre,
    i mniej, méně, 以下, 이하""",
    r"<=|≤|^- ?\d",
)
ABOVE = _words("over, above, more than, older than, gt, plus de, über, más de, mais de, oltre, yli", ">(?!=)")
AT_LEAST = _words(
    """ge, plus, and over, or over, and above, or above, or more, and more, and older, or older, and up, et plus,
    ou plus, älter, und mehr, y más, o más, e mais, ou mais, e più, e oltre, of ouder, äldre, eldre, og over,
    derover, i więcej, více, старше, άνω, 以上, 이상""",
    r">=|≥|\d ?\+",
)
_YEARS_END = (
    r"(?:the )?end of (?:the )?(?:calendar )?year|year.end\b|december 31|31\.12|31\.? ?(?:st |de )?d[ei][cz]"
    r"|arets (?:slut|utgang|udgang)|utgangen av aret|jahresende"
)
AGE_REACHED = re.compile(
    r"^reach$|\bardy\b|\bage (?:is |that is )?(?:reached|attained)|(?:reached|attained) age(?! (?:of )?\d)"
    r"|(?:reached|attained|atteint) (?:during the|in the|dans l.|au cours de l.) ?(?:calendar )?(?:year|annee)"
    r"|age atteint|difference de millesime|erreichte[sn]? alter|geburtsjahr(?:es)?methode|uppnadd alder|edad alcanzada"
    r"|eta raggiunta|idade atingida|ika vuoden lopussa|\b(?:age|alder|alter|leeftijd|edad|eta)"
    rf"(?: (?:of|der|van|de)(?: \w+){{1,2}})? \(?(?:at|on|as of|vid|ved|den|op|am|a|al|per) (?:{_YEARS_END})"
)
AGE_COMPLETED = re.compile(
    r"^(?:complet|acy)$|completed (?:age|years)|age (?:in )?completed|last birthday|revolu(?:e?s)?\b|vollendete"
    r"|(?:anos|edad) cumplid|anni compiuti|(?:vid|ved) (?:barnets )?f[oø]d(?:else|sel)|bij (?:de )?geboorte"
)
TOTAL = re.compile(
    r"(?:\w{1,6}: )?(?:t|tot|total[et]?|totaal|totalt|all|any|both|insgesamt|gesamt|zusammen|ensemble|i alt|todos"
    r"|todas|ambos|yhteensa|samtliga|ogołem|celkem|всего|総数|合計|计|계|전체|합계)(?![a-z]).{0,45}"
)
PLACE = _words(
    """population, populations, pop, country, countries, cntry, nation, geo*, *region*, area, location, loc,
    entity, state, province*, provincia*, territor*, county, district*, municip*, city, town, place, iso*,
    land, bundesland, kreis*, gemeinde, kanton, canton, pays, département, commune, zone, país, comunidad*,
    ccaa, entidad, paese, regio*, kommun*, län, fylke, område, alue, maakunta, kunta, kraj, województwo,
    nuts*, регион, страна, территория, 시도, 시군구, 지역, 행정구역, 국가, 都道府県, 地域, 地区""",
    "^(?:name|code)$",
)
CODE = _words(
    "code, codes, id, kod*, código, codice, fips, index, order, sort, sortorder, nr, no, decimals, mult*, コード"
)
ATTRIBUTE = _words(
    """flag*, obs status, conf status, observation status, note, notes, footnote*, comment*, remark*, symbol*,
    unreliable, quality, updated, update, decimals, terminated, type name, type id, parent id, 注""",
    "^status$",
)
CHOICE = _words(
    """source*, ref code, refcode, collection, variant*, scenario, projection, def, agedef,
    definition, parent, unit, units, uom, measure*, indicator*, indic, series, statistic*, metric, method*,
    order, parity, ord brth, freq*, estimate*, version, release, vintage, rang, orden, quelle, fuente, einheit,
    unité, unidad, tiedot, contents*, tabellinnehåll, statistikkvariabel, data type, tipo dato, 항목, 表章項目"""
)
# Versions of the same values, among which only the user can choose: as a column's name, and as its labels.
VERSION = _words(
    """source*, ref code, refcode, variant*, scenario*, szenari*, escenario*, cenário*, alternativ*, hypoth*,
    projection, version, release, vintage, survey*, quelle, fuente"""
)
SCENARIO = _words(
    """variant*, scenario*, high, low, medium, median, middle, central, constant, replacement, principal, baseline,
    hoch, hohe, niedrig*, mittel, mittlere, haut, haute, bas, basse, alto, alta, bajo, baja, medio, media,
    huvudalternativ*, hovedalternativ*"""
)
TREATMENT = _words(
    """observed, adjusted, unadjusted, adj, smooth*, revised, rev, provisional, preliminary, final, estimate*,
    model*, fitted, raw, corrected, official, registered, projected, previous, old, new, alt, alternative"""
)
SOCIAL_GROUP = _words("educ*, *bildung*, income, wealth, deprivation, class, quintile, status, density, urban*")
PROJECTED = _words(
    """projection*, projected, projeté*, proj, forecast*, progno*, prévision*, proyec*, projeç*, proiez*, prevision*,
    vorausberechn*, vorausschätz*, framskriv*, fremskriv*, *ennuste, прогноз*, 将来推計, 장래추계, 推计, 预测"""
)
TFR = _words(
    """total fertility, total period fertility, tfr, tpfr, totferrt, conjoncturel, synthétique, icf, isf,
    zusammengefasste, summerad, samlet frukt*, samlet fertilitet, kokonaishedelmällisyys*, coyuntural, sintético,
    totaal vruchtbaarheids*, global de fecundidad, fecundidade total, fecondità totale, úhrnná plodnost,
    dzietności, суммарный, 합계출산율, 合計特殊出生率, 总和生育率, 總生育率"""
)
# A limit of an interval, as fertcast names them: lo80, hi97.5.
LIMIT = re.compile(r"^(lo|hi)(\d\d?(?:\.\d+)?)$")
SEX = _words(
    """sex, gender, sexe, sexo, sesso, *geschlecht, *kön, kjønn, køn, kyn, sukupuoli, geslacht, płeć, pohlaví,
    pohlavie, spol, sugu, lytis, dzimums, cinsiyet, φύλο, пол, стать, 性別, 性别, 男女別, 성별"""
)
FEMALE = _words(
    """female*, women, woman, girls, f, w, femme*, féminin*, filles, frauen, weiblich*, mädchen, mujer*, mulher*,
    femenin*, femmin*, donne, kvinn*, flickor, kvinder, piger, jenter, konur, naiset, vrouwen, kobiet*, ženy, ženske,
    naised, moterys, sievietes, kadın, γυναίκες, женщин*, жени, жінки, 女, 여자, 여성"""
)
MALE = _words(
    """father*, male, males, men, boys, père*, hommes, masculin*, garçons, vater*, väter, männer, männlich*, jungen,
    padre*, hombres, varones, homens, maschi, uomini, män, pojkar, menn, gutter, mænd, drenge, karlar, fäder, miehet,
    isä*, vader*, mannen, mężczy*, muži, moški, mehed, vyrai, vīrieši, férfi*, erkek, άνδρες, мужчин*, мъже,
    чоловіки, 男, 父, 남자, 남성"""
)
MOTHER = _words("mother*, mère*, mutter, mütter, madre*, mãe*, moder, mor, mödrar, moeder*, äiti*, matka, 母")
MARITAL_STATUS = _words(
    """marital*, civil status, civilstånd, civilstand, sivilstand, siviilisääty, familienstand, zivilstand,
    état matrimonial, état civil, estado civil, stato civile, burgerlijke staat"""
)
MAIN_VARIANT = _words(
    "medium, median, main, principal, baseline, central, mittel, mittlere, huvudalternativ*, hovedalternativ*"
)
TIMES_OF_YEAR = {
    "start": _words(
        """start of year, start of the year, beginning of year, beginning of the year, jahresanfang, jahresbeginn,
        début d'année, årets början, начало года""",
        # Eurostat's code for its tables of the population on 1 January.
        r"demo (?:r )?pjan",
    ),
    "middle": _words(
        """midyear, mid-year, mid year, mean population, average population, annual average, mean number,
        average number, exposure*, person years, person-years, jahresmitte*, *durchschnittsbevölkerung,
        jahresdurchschnitt*, mittlere bevölkerung, population moyenne, población media, população média,
        popolazione media, medelfolkmängd*, middelfolke*, keskiväkiluku, gemiddelde bevolking, střední stav,
        среднегодов*, 연앙, 年央""",
        r"\bmid[- ](?:19|20)\d\d|^mid-?$",
    ),
    "end": _words(
        """end of year, end of the year, year-end, year end, jahresende, fin d'année, årets slut, конец года, 연말,
        年末"""
    ),
}
# Words before the date on which a table was made.
PUBLICATION = re.compile(r"©|source|updat|modified|release|download|revision|edition|extract|publish|created|\bstand:")
VALUE = re.compile(
    r"(?:obs |observation |data )?(?:values?|valeur|wert|valor|valore|varde|verdi|indhold|arvo|waarde|dato|dt"
    r"|wartosc|hodnota|значение|値)"
)
SHARE = _words("percent*, pct, pasfr, share*, proportion*, distribution, anteil, pourcentage, porcentaje", "%")
PER = re.compile(
    r"(?:(?<![a-z])(?:per|pour|por|je|pro|pr\.?|na|на|ανα|cada|for|every)|/) ?(?:cada )?"
    r"(1[ ,.']?000|10[ ,.']?000|100[ ,.']?000|100|thousand|mille|mil|tausend|woman|female|femme|frau|mujer)"
    r"(?![a-z\d])|(‰|千対|千人|천 ?명|promille|1[ ,.]?000 ?(?:명|人|naista|kvinn|women|females|frauen))"
)
_RATE = _words(
    """rate, rates, asfr*, fx, fert*, fécondité, fecundi*, fecondit*, taux, tasa*, taxa*, tass*, quozient*,
    *ziffer*, *rate, fruktsamhet*, fruktbarhet*, frjósemi*, *hedelmällisyys*, *vruchtbaarheid*, *cijfer*,
    płodno*, plodnost*, termékenység*, doğurganlık, коэффициент*, рождаемост*, 出生率, 生育率, 출산율"""
)
_BIRTHS = _words(
    """birth, births, livebirths, born, naissance*, nés, *geborene*, geburten, nacimiento*, nacidos, nascimento*,
    nascidos, nados, nati, nascite, födda, *fødte, fæddir, syntyneet, geboorte*, urodzenia, narození, родивши*,
    出生数, 出生數, 출생아""",
)
_EXPOSURE = _words(
    """exposure*, expos, population, pop, person years, denominator, *bevölkerung, población, população,
    popolazione, *folkmängd, befolkning*, folkemengde, folketal, *väkiluku, väestö, *bevolking, население, 人口, 인구"""
)
_SUMMARY = _words(
    """total period, crude, general fertility, gfr, mean age, median age, average age,
    cumul*, cpfr, reproduction, lcl, ucl, lci, uci, ll, ul, lb, ub, rse, variance, standard error, std, se, sd,
    stderr, ci, bound, limit, margin, change, confidence""",
    r"(?:lower|upper|low|high|(?<![a-z])(?:lo|hi)) ?\d*$|^[lu] ?9[05]$|" + TFR.pattern,
)
_FERTILITY = re.compile("fert|fecond|fecund|asfr|live births")
_OTHER_EVENTS = _words(
    """death*, mortal*, stillbirth*, marriage*, divorce*, abortion*, maternit*, conception*, pregnanc*, migration,
    income, *employment, décès, sterbe*, gestorbene, döda, døde, kuolleet, defunciones, 死亡, 사망"""
)


class Sex(Enum):
    FEMALE = "females"
    MALE = "males"

    @property
    def other(self) -> "Sex":
        return Sex.MALE if self == Sex.FEMALE else Sex.FEMALE


def sex_of(label: str) -> Sex | None:
    """The sex that a label names, unless it names both."""
    female, male = says(FEMALE, label), says(MALE, label)
    return None if female == male else Sex.FEMALE if female else Sex.MALE


class Measure(Enum):
    RATE = "rates"
    BIRTHS = "births"
    WOMEN = "women"
    SHARE = "percentages"
    SUMMARY = "summary measures"
    OTHER_EVENTS = "events other than births"
    UNKNOWN = "values"


@lru_cache(maxsize=50_000)
def measure_of(label: str) -> Measure:
    """What a column's name, an indicator's label or a title says is measured."""
    text = fold(label)
    if _OTHER_EVENTS.search(text) and not _FERTILITY.search(text):
        return Measure.OTHER_EVENTS
    if _SUMMARY.search(text) and not re.search("specific|by age", text):
        return Measure.SUMMARY
    if SHARE.search(text):
        return Measure.SHARE
    if names_a_rate(label):
        return Measure.RATE
    if _BIRTHS.search(text):
        return Measure.BIRTHS
    return Measure.WOMEN if _EXPOSURE.search(text) or FEMALE.search(text) else Measure.UNKNOWN


def is_total(label: str) -> bool:
    return bool(TOTAL.fullmatch(fold(label)))


def names_people(text: str) -> bool:
    return says(_EXPOSURE, text)


def is_about_births(text: str) -> bool:
    return bool(_FERTILITY.search(fold(text)) or says(_BIRTHS, text))


def names_a_rate(text: str) -> bool:
    return says(_RATE, text) or says(PER, text)


def names_a_rate_outright(text: str) -> bool:
    """Whether it is the name of a rate or of the values, and not one that only has "fertile" in it."""
    plain = VALUE.fullmatch(fold(text)) or (names_a_rate(text) and " " not in fold(text))
    return bool(plain) or names_a_rate(re.sub(r"\bfert(?!ility$|.*\bage)\w*", "", fold(text)))


def names_a_version(text: str) -> bool:
    """Whether it is a label such as "Smoothed rate" or "High-fertility", and not "New York" or "High Peak"."""
    rest = TREATMENT.sub("", SCENARIO.sub("", fold(text)))
    return rest != fold(text) and not re.search(f"[{_LETTER}]", VALUE.sub("", _RATE.sub("", rest)))


def says(words: re.Pattern[str], text: str) -> bool:
    return bool(words.search(fold(text)))


def known_foreign_words(text: str) -> int:
    """How many letters of listed words that are not plain ASCII the text has: evidence of its encoding."""
    lower = text.lower()
    return sum(len(word) for word in set(_FOREIGN) if word in lower and (len(word) > 1 or word in "年歳세岁"))
