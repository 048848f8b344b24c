"""Invented tables in the layouts and languages of statistical offices must all give the same rates."""

import csv
import datetime
import gzip

import pytest

from fertcast.reading.reader import read_file
from offices import (
    AGES,
    GROUPS,
    PLACES,
    YEARS,
    as_text,
    as_workbook,
    assert_rates,
    births,
    comma,
    group,
    point,
    rate,
    saved,
    tfr,
    tidy,
    women,
    zipped,
)

LAYOUTS = []
ONE = ("all",)
CELLS = [(p, y, a) for p in PLACES for y in YEARS for a in AGES]
GROUP_CELLS = [(p, y, a) for p in PLACES for y in YEARS for a in GROUPS]


def layout(names=PLACES, grouped=False, **options):
    def register(make):
        LAYOUTS.append(pytest.param(make, names, grouped, options, id=make.__name__))
        return make

    return register


@layout(ONE)
def french_workbook_per_10000():
    rows = [["Taux de fécondité par âge détaillé de la mère"], ["pour 10 000 femmes"], []]
    rows += [
        ["Année", "Âge révolu"],
        [None, *(f"{a} ans" for a in AGES), "Indicateur conjoncturel"],
    ]
    rows[-1][1], rows[-1][-2] = "15 ans ou moins", "49 ans ou plus"
    for y in YEARS:
        rows.append([f"{y} (p)" if y > 2019 else y, *(round(rate(y, a) * 1e4) for a in AGES), tfr(y) * 100])
    return as_workbook(Lisezmoi=[["Champ : France"]], T1=[*rows, [], ["(p) résultats provisoires à fin 2021."]])


@layout(ONE, grouped=True)
def french_groups_per_100():
    rows = [["Taux de fécondité pour 100 femmes"], ["", *(f"De {a} à {a + 4} ans" for a in GROUPS)]]
    return as_text(rows + [[y, *(comma(group(y, a), 100) for a in GROUPS)] for y in YEARS], ";", "cp1252")


@layout(ONE)
def german_with_quality_columns():
    rows = [
        ["Tabelle: 12612-0008"],
        ["Geburtenziffern (Lebendgeborene je 1000 Frauen): Deutschland,", "", ""],
    ]
    rows += [["Alter der Mutter", "Jahr"], ["", *(cell for y in YEARS for cell in (y, ""))]]
    rows += [[f"{a} Jahre", *(cell for y in YEARS for cell in (comma(rate(y, a)), "e"))] for a in AGES]
    return as_text([*rows, ["__________"], ["© Amt, 2024"], ["Stand: 01.02.2024 / 10:11:12"]], ";", "cp1252")


@layout(grouped=True)
def german_flat_file():
    names = "statistics_code statistics_label time_code time_label time 1_variable_code 1_variable_label"
    names += " 1_variable_attribute_code 1_variable_attribute_label 2_variable_attribute_code"
    rows = [[*names.split(), "2_variable_attribute_label", "value", "value_unit", "value_variable_label"]]
    for p, y, a in GROUP_CELLS:
        start = [
            12612,
            "Statistik der Geburten",
            "JAHR",
            "Jahr",
            y,
            "DLAND",
            "Bundesländer",
            f"0{len(p) + PLACES.index(p)}",
            p,
        ]
        age = [f"ALT0{a}B{a + 5}", f"{a} bis unter {a + 5} Jahre"]
        rows.append([*start, *age, comma(group(y, a, p)), "Anzahl", "Lebendgeborene je 1000 Frauen"])
    return as_text(rows, ";", "utf-8-sig")


@layout()
def years_in_heading_rows():
    rows = [["Geburtenziffern"], ["Alter", *PLACES]]
    for y in YEARS:
        rows += [["", y], *([f"{a} - {a + 1}", *(comma(rate(y, a, p)) for p in PLACES)] for a in AGES)]
    return as_text(rows, ";")


@layout(("01 North", "02 South"), grouped=True)
def pxweb_csv():
    rows = [
        ["Fruktsamhetstal efter region, ålder och år"],
        [],
        ["region", "ålder", *(f"Antal per 1000 {y}" for y in YEARS)],
    ]
    for i, p in enumerate(PLACES, 1):
        for a in GROUPS:
            label = {15: "-19 år", 45: "45- år"}.get(a, f"{a}-{a + 4} år")
            rows.append([f"0{i} {p}", label, *(float(point(group(y, a, p))) for y in YEARS)])
    return as_text(rows, ",", "cp1252", quoting=csv.QUOTE_NONNUMERIC)


@layout()
def pxweb_workbook_with_labels_written_once():
    rows = [
        ["Aldersavhengige fruktbarhetsrater"],
        [],
        [None, None, "Per 1 000 kvinner"],
        [None, None, *map(str, YEARS)],
    ]
    rows += [[p if a == 15 else None, f"{a} år", *(rate(y, a, p) * 1000 for y in YEARS)] for p in PLACES for a in AGES]
    return as_workbook(T=[*rows, [], ["Sist endret:"], [None, "20240305 08:00"], ["Måleenhet:"], [None, "rater"]])


@layout(grouped=True)
def years_and_ages_in_one_header_cell():
    rows = [["Alue", *(f"{y}{'*' * (y == 2021)} {a} - {a + 4} Hedelmällisyysluku" for y in YEARS for a in GROUPS)]]
    return as_text(rows + [[p, *(point(group(y, a, p)) for y in YEARS for a in GROUPS)] for p in PLACES], ";", "cp1252")


@layout()
def population_and_year_in_one_header_cell():
    rows = [["age", *(f"{p} {y}" for p in PLACES for y in YEARS)]]
    return rows + [[a, *(rate(y, a, p) for p in PLACES for y in YEARS)] for a in AGES]


@layout(("14 North", "15 South"))
def spanish_long_with_birth_orders():
    rows = [["Provincias", "Orden de nacimiento", "Edad", "Periodo", "Total"]]
    for p, y, a in reversed(CELLS):
        for order, share in (("Todos", 1), ("Primero", 0.5)):
            rows.append([f"{14 + PLACES.index(p)} {p}", order, f"{a} años", y, comma(rate(y, a, p) * share)])
    return as_text(rows, ";", "cp1252")


@layout(grouped=True)
def populations_in_heading_rows():
    rows = [["Tasas de fecundidad"], ["Unidades: Nacidos por mil mujeres"], [], [" ", *reversed(YEARS)]]
    for p in PLACES:
        rows += [
            [p],
            *([f"    De {a} a {a + 4} años", *(group(y, a, p) * 1000 for y in reversed(YEARS))] for a in GROUPS),
        ]
    return as_workbook(tabla=[*rows, [], ["Fuente:"], ["Instituto"]])


@layout(grouped=True)
def populations_head_their_ages_with_a_total():
    rows = [["", *YEARS]]
    for p in PLACES:
        rows += [
            [p, *(tfr(y, p) for y in YEARS)],
            *([f"{a}-{a + 4}", *(group(y, a, p) for y in YEARS)] for a in GROUPS),
        ]
    return rows


@layout(grouped=True)
def measures_and_populations_in_heading_rows():
    rows = [["Table 1.1 Births, summary"], [None, None, *YEARS]]
    for p in PLACES:
        rows += [
            [p],
            ["BIRTHS"],
            *([f"{a}–{a + 4}", "no.", *(births(y, a, p) for y in YEARS)] for a in GROUPS),
        ]
        rows += [["AGE-SPECIFIC FERTILITY RATES(a)"]]
        rows += [[f"{a}–{a + 4}(b)", "rate", *(group(y, a, p) * 1000 for y in YEARS)] for a in GROUPS]
        rows += [["Total fertility rate(c)", "rate", *(tfr(y, p) for y in YEARS)]]
    return as_workbook(Table=rows)


@layout(grouped=True)
def dutch_with_shared_bounds():
    rows = [
        [
            "ID",
            "Regio's",
            "Perioden",
            *(f"Vruchtbaarheidscijfers/{a} tot {a + 5} jaar (per 1 000 vrouwen)" for a in GROUPS),
        ]
    ]
    pairs = [(p, y) for p in PLACES for y in YEARS]
    rows += [[i, p, f"{y}JJ00", *(f"  {comma(group(y, a, p))}" for a in GROUPS)] for i, (p, y) in enumerate(pairs)]
    return as_text(rows, ";")


@layout()
def sdmx_with_code_and_label_columns():
    names = "STRUCTURE,STRUCTURE_ID,REF_AREA,Reference area,MEASURE,Measure,AGE,Age,TIME_PERIOD,Time period,OBS_VALUE"
    rows = [[*names.split(","), "Observation value", "OBS_STATUS", "UNIT_MULT", "DECIMALS"]]
    for p, y, a in CELLS:
        for code, measure, value in (
            ("FR", "Fertility rate", point(rate(y, a, p))),
            ("LB", "Live births", births(y, a, p)),
        ):
            rows.append(
                [
                    "DATAFLOW",
                    "X:DF(1.0)",
                    p[:3].upper(),
                    p,
                    code,
                    measure,
                    f"Y{a}",
                    f"{a} years",
                    y,
                    "",
                    value,
                    "",
                    "AP"[y > 2020],
                    0,
                    1,
                ]
            )
    return rows


@layout(("NO", "SO"), grouped=True)
def sdmx_with_codes_only():
    rows = [["DATAFLOW", "LAST UPDATE", "freq", "unit", "age", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"]]
    start = ["X:RATES(1.0)", "12/03/2024 23:00:00", "A", "NR"]
    rows += [[*start, f"Y{a}T{a + 4}", p[:2].upper(), y, group(y, a, p), ""] for p, y, a in GROUP_CELLS]
    return gzip.compress(as_text(rows + [[*start, "TOTAL", "NO", y, tfr(y), "p"] for y in YEARS]))


@layout(("1: North", "2: South"), grouped=True)
def sdmx_with_code_and_label_in_a_cell():
    rows = [["MEASURE: Measure", "AGE: Age", "REGION: Region", "TIME_PERIOD: Time Period", "OBS_VALUE"]]
    for p, y, a in GROUP_CELLS:
        for measure, value in (
            ("1: Births", 1234),
            ("2: Population", 56789),
            ("3: Fertility rate", point(group(y, a, p))),
        ):
            rows.append([measure, f"A{a}{a + 4}: {a} - {a + 4}", f"{PLACES.index(p) + 1}: {p}", y, value])
    return rows


@layout(ONE, grouped=True)
def groups_as_four_digits():
    return [
        ["year", *(f"asfr{a}{a + 4}" for a in GROUPS)],
        *([y, *(group(y, a) for a in GROUPS)] for y in YEARS),
    ]


@layout(ONE, grouped=True)
def groups_as_four_digit_codes():
    return [["AGE", "TIME", "Value"], *([f"{a}{a + 4}", y, group(y, a)] for y in YEARS for a in GROUPS)]


@layout()
def world_prospects_single_ages():
    names = "SortOrder,LocID,Notes,ISO3_code,LocTypeName,ParentID,Location,VarID,Variant,Time,MidPeriod,AgeGrp"
    rows = [[*names.split(","), "AgeGrpStart", "AgeGrpSpan", "ASFR", "PASFR", "Births"]]
    for p, y, a in CELLS:
        i, value = PLACES.index(p), rate(y, a, p)
        place = [i, 1830 + i, "", "SOU" * i, ("Region", "Country/Area")[i], 900, p]
        rows.append(
            [
                *place,
                2,
                "Medium",
                y,
                y + 0.5,
                a,
                a,
                1,
                f"{value * 1000:.3f}",
                f"{100 * value / tfr(y, p):.3f}",
                births(y, a, p) / 1000,
            ]
        )
    return rows


@layout()
def world_prospects_workbook():
    rows = [
        [],
        [None, None, None, None, "United Nations"],
        ["File FERT/01: rates by single age, 1950-2100"],
        [],
    ]
    rows += [[*[None] * 6, "Age-specific fertility rates (births per 1,000 women)"]]
    rows += [["Index", "Variant", "Region, subregion, country or area *", "Location code", "Type", "Year", *AGES]]
    rows += [[1, "Estimates", "Continents", 1803, "Label/Separator", None, *["..."] * len(AGES)]]
    pairs = [(p, y) for p in PLACES for y in YEARS]
    rows += [
        [i, "Estimates", p, 900 + PLACES.index(p), "Region", y, *(rate(y, a, p) * 1000 for a in AGES)]
        for i, (p, y) in enumerate(pairs, 2)
    ]
    return as_workbook(Estimates=rows, NOTES=[["Notes"], ["(1) Including 2 islands"]])


@layout(grouped=True)
def ages_in_long_column_names():
    rows = [
        [
            "Entity",
            "Code",
            "Year",
            *(f"Fertility rate - Sex: all - Age: {a}-{a + 4} - Variant: estimates" for a in reversed(GROUPS)),
        ]
    ]
    return rows + [
        [p, "NOR" * (p == "North"), y, *(point(group(y, a, p)) for a in reversed(GROUPS))]
        for p in PLACES
        for y in YEARS
    ]


@layout(grouped=True)
def indicators_down_and_years_across_in_an_archive():
    rows = [["Data Source", "Indicators", ""], [], ["Last Updated Date", "2024-06-28", ""], []]
    rows += [
        [
            "Country Name",
            "Country Code",
            "Series Name",
            "Series Code",
            "2017 [YR2017]",
            *(f"{y} [YR{y}]" for y in YEARS),
            "",
        ]
    ]
    for p in PLACES:
        rows += [[p, p[:3].upper(), "Population, total", "SP.POP.TOTL", 5e6, *[5e6] * 4, ""]]
        for a in GROUPS:
            rows += [
                [
                    p,
                    p[:3].upper(),
                    f"Age-specific fertility rate, ages {a}-{a + 4} (births per 1,000 women)",
                    f"SP.{a}{a + 4}",
                    "..",
                    *(point(group(y, a, p)) for y in YEARS),
                    "",
                ]
            ]
            rows += [
                [
                    p,
                    p[:3].upper(),
                    f"Population ages {a}-{a + 4}, female",
                    f"SP.POP.{a}{a + 4}.FE",
                    "..",
                    *(women(y, a) for y in YEARS),
                    "",
                ]
            ]
    return zipped(
        metadata=as_text([["Country Code", "Region"], ["NOR", "Up"]]),
        data=as_text(rows, quoting=csv.QUOTE_ALL),
    )


@layout(("北部", "南部"), grouped=True)
def japanese_long():
    rows = [
        [
            "表章項目",
            "cat01_code",
            "母の年齢(5歳階級)",
            "area_code",
            "都道府県",
            "time_code",
            "時間軸(年次)",
            "unit",
            "value",
        ]
    ]
    for p, y, a in GROUP_CELLS:
        i = PLACES.index(p)
        rows.append(
            [
                "出生率",
                100 + 2 * a,
                f"{a}～{a + 4}歳",
                f"0{i + 1}000",
                ("北部", "南部")[i],
                f"{y}000000",
                f"{y}年",
                "女性人口千対",
                point(group(y, a, p)),
            ]
        )
    return as_text(rows, encoding="cp932")


@layout(ONE, grouped=True)
def japanese_eras_and_groups_that_sum_to_the_tfr():
    rows = [
        ["年齢", "平成30年", "令和元年", "令和２年", "令和３年"],
        ["合計特殊出生率", *(f"{tfr(y):.2f}" for y in YEARS)],
    ]
    return rows + [[f"{a}～{a + 4}", *(f"{5 * group(y, a):.4f}" for y in YEARS)] for a in GROUPS]


@layout(("북부", "남부"), grouped=True)
def korean_with_two_header_rows():
    rows = [
        ["시도별", *(y for y in YEARS for _ in range(8))],
        ["시도별", *["합계출산율", *(f"{a}-{a + 4}세" for a in GROUPS)] * 4],
    ]
    for name, p in zip(("북부", "남부"), PLACES, strict=True):
        rows.append([name, *(cell for y in YEARS for cell in (tfr(y, p), *(point(group(y, a, p)) for a in GROUPS)))])
    return as_text(rows, encoding="cp949")


@layout(("Север", "Юг"), grouped=True)
def russian():
    rows = [["Регион", "Годы", "моложе 20", *(f"{a}-{a + 4} лет" for a in GROUPS[1:]), "15-49"]]
    for name, p in zip(("Север", "Юг"), PLACES, strict=True):
        rows += [[name, f"{y}1)", *(comma(group(y, a, p)) for a in GROUPS), "45,5"] for y in YEARS]
    return as_text(rows, ";", "cp1251")


@layout(grouped=True)
def an_unlisted_language():
    labels = {15: "chini ya miaka 20", 45: "miaka 45 na zaidi"}
    rows = [[p, y, labels.get(a, f"miaka {a} hadi {a + 4}"), point(group(y, a, p))] for p, y, a in GROUP_CELLS]
    return [["Mkoa", "Mwaka", "Umri", "Kiwango"], *rows]


@layout(("101", "102"))
def numbers_only_under_unknown_names():
    return [
        ["n", "k", "x", "t", "v"],
        *([i, 101 + PLACES.index(p), a, y, rate(y, a, p)] for i, (p, y, a) in enumerate(CELLS)),
    ]


@layout()
def populations_across():
    return [
        ["Year", "Age", *PLACES],
        *([y, a, *(rate(y, a, p) for p in PLACES)] for y in YEARS for a in AGES),
    ]


@layout(per=10_000)
def whole_numbers_with_populations_across():
    return [
        ["Year", "Age", *PLACES],
        *([y, a, *(point(rate(y, a, p), 10_000) for p in PLACES)] for y in YEARS for a in AGES),
    ]


@layout()
def merged_headers_with_populations_above_years():
    rows = [[None, *(p if y == 2018 else None for p in PLACES for y in YEARS)], ["Age", *YEARS, *YEARS]]
    return as_workbook(S=rows + [[a, *(rate(y, a, p) for p in PLACES for y in YEARS)] for a in AGES])


@layout(ONE)
def births_and_rates_under_each_year():
    rows = [["Age", *(cell for y in YEARS for cell in (y, ""))], ["", *["Number", "Rate"] * 4]]
    return rows + [[a, *(cell for y in YEARS for cell in (f"{births(y, a):,}", point(rate(y, a))))] for a in AGES]


@layout()
def one_table_for_each_population():
    rows = []
    for p in PLACES:
        rows += [[p], ["Age", *YEARS], *([a, *(rate(y, a, p) for y in YEARS)] for a in AGES), []]
    return rows


@layout(ONE)
def a_table_continued_with_later_years():
    rows = []
    for years in (YEARS[:2], YEARS[2:]):
        rows += [["Age", *years], *([a, *(rate(y, a) for y in years)] for a in AGES), [], ["(continued)"]]
    return rows


@layout()
def files_pasted_together():
    return tidy(PLACES[:1]) + tidy(PLACES[1:])


@layout(ONE, grouped=True)
def groups_named_by_their_first_age():
    return [
        ["year", "age_from", "age_to", "fx"],
        *([y, a, a + 4, group(y, a)] for y in YEARS for a in GROUPS),
    ]


@layout(ONE, grouped=True)
def groups_named_by_their_midpoint():
    return [["year", "age", "rate"], *([y, a + 2.5, group(y, a)] for y in YEARS for a in GROUPS)]


@layout(ONE, grouped=True)
def intervals_and_dates():
    rows = [[datetime.date(y, 1, 1), f"[{a},{a + 5})", group(y, a)] for y in YEARS for a in GROUPS]
    return as_workbook(S=[["date", "age", "rate"], *rows])


@layout(ONE, grouped=True)
def financial_years_and_flags():
    rows = [["Period", *(f"rate_{a}_{a + 4}" for a in GROUPS)]]
    flags = dict(zip(YEARS, ("", " r", "*", " [p]"), strict=True))
    return rows + [[f"{y}/{y - 1999}", *(point(group(y, a)) + flags[y] for a in GROUPS)] for y in YEARS]


@layout(("Far North", "South"), grouped=True)
def aligned_text_with_spaces_in_labels():
    lines = [
        "Fertility rates, 2018 to 2021",
        "",
        f"{'Area':12}{'Age group':14}" + "".join(f"{y:>8}" for y in YEARS),
        "-" * 58,
    ]
    for name, p in zip(("Far North", "South"), PLACES, strict=True):
        lines += [
            f"{name:12}{f'{a} to {a + 4}':14}" + "".join(f"{comma(group(y, a, p)):>8}" for y in YEARS) for a in GROUPS
        ]
    return "\n".join([*lines, "", "Source: the register of 2022"])


@layout(ONE)
def a_printed_matrix_without_a_corner():
    return "\n".join(
        [
            "   " + " ".join(f"{y:6}" for y in YEARS),
            *(f"{a} " + " ".join(f"{rate(y, a):.4f}" for y in YEARS) for a in AGES),
        ]
    )


@layout()
def quoted_words_with_row_names():
    rows = [f'"{i}" "{p}" {y} {a} {rate(y, a, p)}' for i, (p, y, a) in enumerate(CELLS, 1)]
    return "\n".join(['"country" "year" "age" "asfr"', *rows])


@layout(ONE)
def commented_text():
    return "\n".join(["# made in 2024", "# year age rate", *(f"{y} {a} {rate(y, a):.6e}" for y in YEARS for a in AGES)])


@layout()
def rates_with_intervals_and_a_row_index():
    rows = [[i, p, y, a, rate(y, a, p), 0.9 * rate(y, a, p), 1.1 * rate(y, a, p)] for i, (p, y, a) in enumerate(CELLS)]
    return [["", "region", "year", "age", "fertility_rate", "rate_lower", "rate_upper"], *rows]


@layout()
def births_and_women_in_columns():
    rows = [[p, y, a, f"{births(y, a, p):,}", f"{women(y, a):,}"] for p, y, a in CELLS]
    return [["Region", "Year of birth", "Age of mother at birth", "Live births", "Population"], *rows]


@layout()
def births_and_women_with_points_for_thousands():
    rows = [[p, y, a, *(f"{n:,}".replace(",", ".") for n in (births(y, a, p), women(y, a)))] for p, y, a in CELLS]
    return as_text([["Land", "Jahr", "Alter", "Lebendgeborene", "Frauen"], *rows], ";")


@layout(ONE)
def births_and_women_in_rows():
    rows = [
        [name, a, *(f"{count(y, a):,}".replace(",", "\u202f") for y in YEARS)]
        for name, count in (("Naissances", births), ("Femmes", women))
        for a in AGES
    ]
    return as_text([["Indicateur", "Âge", *YEARS], *rows], "\t", "utf-16")


@layout(ONE)
def births_and_women_in_column_names():
    header = ["year", *(f"births_{a}" for a in AGES), *(f"women_{a}" for a in AGES)]
    return [header, *([y, *(births(y, a) for a in AGES), *(women(y, a) for a in AGES)] for y in YEARS)]


@layout(ONE)
def single_ages_among_groups_and_totals():
    rows = [[y, a, rate(y, a)] for y in YEARS for a in AGES]
    rows += [[y, f"{a}-{a + 4}", group(y, a)] for y in YEARS for a in GROUPS]
    rows += [
        [y, label, 0.05]
        for y in YEARS
        for label in ("15-44", "15+", "Under 18", "40 and over", "All ages", "Unknown", 999)
    ]
    return [["year", "age", "rate"], *rows]


@layout()
def a_workbook_in_an_archive():
    return zipped(**{"readme.pdf": b"%PDF-1.4", "tables/rates.xlsx": as_workbook(S=tidy())})


@layout(ONE, where={"Sex of parent": "Female"})
def mothers_beside_fathers():
    rows = [[y, sex, a, rate(y, a - shift)] for y in YEARS for sex, shift in (("Male", 3), ("Female", 0)) for a in AGES]
    return [["Year", "Sex of parent", "Age", "Rate"], *rows]


@layout(ONE, grouped=True)
def numbers_in_the_names_of_other_columns():
    header = ["Perioden", "AREA_KM2", "Totaal_11", *(f"k_{a}Tot{a + 5}Jaar_{12 + n}" for n, a in enumerate(GROUPS))]
    return [header, *([f"{y}JJ00", 41_000, 9.8, *(point(group(y, a)) for a in GROUPS)] for y in YEARS)]


@pytest.mark.parametrize(("make", "names", "grouped", "options"), LAYOUTS)
def test_layout(tmp_path, make, names, grouped, options):
    assert_rates(read_file(saved(tmp_path, make()), **options), names, grouped)
