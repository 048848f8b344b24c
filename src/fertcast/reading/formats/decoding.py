"""From bytes in any usual encoding to UTF-8."""

import codecs
import re

from fertcast.errors import InputError
from fertcast.notes import Note
from fertcast.reading import vocabulary
from fertcast.reading.wording import caution

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Code pages, each with the letters that text in it is expected to have. The earlier wins a tie.
_LATIN = (
    ("cp1252", "À-ÏÑ-Üß-ïñ-üÿœŒšžŠŽºª"),
    ("cp1254", "âçğıîöşûüÇĞİÖŞÜ"),
    ("cp1252", "áæðéíóöøúýþÁÆÐÉÍÓÖØÚÝÞ"),
    ("cp1250", "áäâăąćčçďđéěęëíîĺľłńňóôöőŕřśšşťţúůüűýźžżßÁĄĆČĎĐÉĘÍĽŁŃÓÖŐŘŚŠŞŢÚÜÝŹŽŻ"),
    ("cp1257", "āąčēėęģīįķļņšūųžäõöüĀČĒĖĢĪĶĻŅŠŪŽÄÕÖÜ"),
    ("cp850", "À-ÏÑ-Üß-ïñ-ü"),
)
_OTHER = {
    "cp1251": "А-яЁёІіЇїЄєЎўЈјЉљЊњЋћЂђЏџ",
    "cp1253": "Ά-ώ",
    "cp1255": "א-ת",
    "cp1256": "ء-ي",
    "cp949": "가-힣",
    "cp932": "ぁ-ヿ一-鿿",
    "euc_jp": "ぁ-ヿ一-鿿",
    "gb18030": "一-鿿",
    "cp950": "一-鿿",
}
_PUNCTUATION = "\xa0–—…‘’“”„«»°©®§·†‡€№±\u3000-〿！-～∼・"
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_SAVE_AS_UTF8 = "save it as UTF-8 (in a spreadsheet: CSV UTF-8)"


def as_utf8(content: bytes) -> tuple[bytes, list[Note]]:
    """The text in UTF-8, and a note if its encoding had to be inferred."""
    wide = next((name for mark, name in _MARKS.items() if content.startswith(mark)), _unmarked_utf16(content))
    if wide:
        try:
            return content.decode(wide).encode(), []
        except UnicodeError as error:
            raise InputError(f"its {wide} encoding is damaged ({error}); {_SAVE_AS_UTF8}") from error
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:4096])) > 20:
        raise InputError("it is neither text nor a workbook; download the table as CSV or xlsx")
    content = content.removeprefix(codecs.BOM_UTF8)
    if content.isascii():
        return content, []
    text = content.decode("utf-8", "surrogateescape")
    if not _STRAY_BYTE.search(text):
        return content, []

    words = dict.fromkeys(re.findall(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][@-~\x80-\xff]*", content[:2_000_000]))
    sample = b" ".join(list(words)[:2000])
    if sum(_decoded(word, "utf-8") is not None for word in words) >= len(words) / 2:
        mended = _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return mended.encode(), [caution("Some bytes are not in the UTF-8 encoding and were read as cp1252.")]
    page = _code_page(sample)
    note = f"The encoding is not UTF-8 and was taken to be {page}; if names look wrong, {_SAVE_AS_UTF8}."
    return content.decode(page, "replace").encode(), [caution(note)]


def _unmarked_utf16(content: bytes) -> str | None:
    even, odd = content[:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _decoded(sample: bytes, page: str) -> str | None:
    try:
        return sample.decode(page)
    except UnicodeError:
        return None


def _code_page(sample: bytes) -> str:
    """The code page that spells known words, or else the only one that gives letters of its script."""
    high = len(re.findall(rb"[\x80-\xff]", sample))
    latin = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) < high / 3
    evidence: dict[tuple[str, str], tuple[int, int]] = {}
    for page, letters in (*_LATIN, *_OTHER.items()):
        if (text := _decoded(sample, page)) is not None:
            strange = len(re.findall(f"[^\0-\x7f{letters}{_PUNCTUATION}]", text))
            if page in _OTHER:
                strange += len(re.findall("[а-яά-ώ][А-ЯΆ-Ω]|[A-Za-z]{2}[^\0-\x7f]|[^\0-\x7f][a-z]{2}", text))
            if page == "gb18030":
                # Nearly any bytes are some rare character in it.
                strange += text.encode("gb2312", "replace").count(b"?")
            if strange <= high / 20 or (latin and page not in _OTHER):
                known = vocabulary.known_foreign_words(text)
                if known or latin != (page in _OTHER):
                    evidence[page, letters] = (known, -strange)
    best = list(dict.fromkeys(page for (page, _), score in evidence.items() if score == max(evidence.values())))
    if len(best) == 1 or (best and latin):
        return best[0]
    if best and high > 100:
        from charset_normalizer import from_bytes

        if guess := from_bytes(sample, cp_isolation=best).best():
            return guess.encoding
    maybe = f" (it could be {', '.join(best)})" if best else ""
    raise InputError(f"its encoding is not UTF-8 and cannot be told{maybe}; {_SAVE_AS_UTF8}")
