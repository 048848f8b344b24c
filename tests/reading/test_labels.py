"""Single cells: numbers, ages, years and encodings."""

import pytest

from fertcast.errors import InputError
from fertcast.reading.formats.numerals import Kind, parse_cell
from fertcast.reading.layout.ages import closed_band, parse_age, resolve_bands
from fertcast.reading.layout.years import parse_year
from fertcast.reading.reader import read_file
from offices import as_text, assert_rates, saved, tidy

AGE_LABELS = {
    "15": "15|15.0|015|Y15|15 ans|15 år|15歳|１５|Age 15|asfr_15|X15|15-Jährige|15 bis unter 16|Y15: 15 years|15¹",
    "15-19": "15-19|15 – 19|15 to 19 years|Y15T19|rate_15_19|15-19세|15～19歳|De 15 a 19 años|A1519|od 15 do 19|15.19x"
    "|15 to under 20|Births per 1,000 women aged 15-19 [note 2]|Table 3: 15-19|15 years to 19 years",
    "10-14": "10-14|Oct-14|Y10-14",
    "19 and under": "Under 20|<20|-19|≤19|Y_LT20|Y_LE19|19 and under|Moins de 20 ans|19歳以下|20세 미만"
    "|bis 19|unter 20",
    "12 and under": "12-|12 or younger",
    "45 and over": "45+|45-|45- år|>=45|Y_GE45|45 and over|45 ans ou plus|45 y más años|45歳以上|Over 44|45plus",
}


@pytest.mark.parametrize(
    ("band", "label"), [(b, label) for b, labels in AGE_LABELS.items() for label in labels.split("|")]
)
def test_age_labels(band, label):
    assert str(parse_age(label).band) == band


@pytest.mark.parametrize("label", ["Total", "", "2020", "0.25", "per 1,000 women", "2014-10-01", "999"])
def test_labels_without_an_age(label):
    assert parse_age(label) is None


@pytest.mark.parametrize(
    ("labels", "spans"),
    [
        ("12-|13|14|54|55+", "12|13|14|54|55"),
        ("Under 20|20-24|25-29|30 and over", "15-19|20-24|25-29|30-34"),
        ("Under 15|15-19|45-49|Over 50", "10-14|15-19|45-49|50-54"),
        ("15-20|20-25|25-30", "15-19|20-24|25-29"),
        ("15|20|25|30|35+", "15-19|20-24|25-29|30-34|35-39"),
        ("Under 20|20|21|39|40+", "15-19|20|21|39|40-44"),
        ("15 or less|16|15-19|48|49+", "15|16|15-19|48|49"),
        ("xx 19|20-24|25-29|30 zz", "15-19|20-24|25-29|30-34"),
    ],
)
def test_labels_are_read_in_the_light_of_each_other(labels, spans):
    bands, _ = resolve_bands(labels.split("|"))
    grouped = any(band.width > 1 for band in bands)
    assert "|".join(str(closed_band(band, grouped)) for band in bands) == spans


@pytest.mark.parametrize(
    "label",
    [
        "2020",
        "2020.0",
        "2020p",
        "2020*",
        "2020 (p)",
        "20201)",
        "2020²",
        "X2020",
        "2020 [YR2020]",
        "2020JJ00",
        "2020年",
        "令和2年",
        "2020-01-01",
        "31.12.2020",
        "2020/21",
        "2020-2021",
    ],
)
def test_year_labels(label):
    period = parse_year(label)
    assert (period.year, period.length, period.rest) == (2020, 1, "")


@pytest.mark.parametrize("label", ["2020-2025", "2020-24", "2020M01", "2020-03", "2020 Q1"])
def test_periods_that_are_not_years(label):
    assert parse_year(label).length != 1


@pytest.mark.parametrize(
    "text",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1'234.5",
        "1.2345E3",
        "1234.5 bep",
        "1234.5*",
        "1234.5²",
        "1234.5 (1)",
        "(1234.5)",
        "１２３４.５",
    ],
)
def test_numbers(text):
    assert parse_cell(text).value == 1234.5


@pytest.mark.parametrize("text", ["7 7.9", "12 34", "1.2.3", "12k", "<5", "5%", "1O.5", "0.1-0.2"])
def test_what_is_not_plainly_a_number_is_not_guessed(text):
    assert parse_cell(text).kind == Kind.TEXT


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("utf-16-le", ("Île", "Süd")),
        ("utf-32", ("Île", "Süd")),
        ("cp1252", ("Île-du-Nord", "Südküste")),
        ("cp1250", ("Łódzkie", "Śląskie")),
        ("cp1252", ("Suðurnes", "Höfuðborgarsvæði")),
        ("cp1254", ("Ağrı", "Eskişehir")),
        ("cp1251", ("Северная область", "Южный край")),
        ("cp932", ("きた", "ミナミ県")),
    ],
)
def test_names_survive_their_encoding(tmp_path, encoding, names):
    rows = [[{"North": names[0], "South": names[1]}.get(row[0], row[0]), *row[1:]] for row in tidy()]
    assert_rates(read_file(saved(tmp_path, as_text(rows, encoding=encoding))), names)


def test_an_encoding_that_cannot_be_told_is_refused(tmp_path):
    with pytest.raises(InputError, match="save it as UTF-8"):
        read_file(saved(tmp_path, as_text(tidy()).replace(b"North", "北方".encode("gbk"))))
