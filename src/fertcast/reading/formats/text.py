"""The cells of a text file, whether separated by a character or aligned with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import dropwhile, pairwise

import numpy as np

from fertcast.errors import InputError
from fertcast.reading import limits
from fertcast.reading.formats.decoding import as_utf8
from fertcast.reading.formats.grid import Batch, Grid, Rows, batched, build_grid
from fertcast.reading.formats.numerals import Kind, parse_cell

# In order of precedence: a comma may be a decimal mark in a file with any of the others.
_SEPARATORS = ("\t", ";", "|", " ", ",")
_SAMPLE_LINES = 300
_BATCH_BYTES = 2_000_000
_WORD = re.compile(r'"[^"]*"|\S+')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_SEPARATED = re.compile(r"[^\"(\[]*(?:,[^\W\d]|[^\W\d],\d|,[^,]*,)")
_JOINED_COLUMNS = re.compile(r"\S \d{4}$|^\d{4} \S|\S \d+[.,]\d+$")


def text_grid(content: bytes) -> Grid:
    content, notes = as_utf8(content)
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not content or content.isspace():
        raise InputError("it is empty; download or save it again")
    limits.require(content.count(b"\n"), limits.ROWS, "rows")
    for start in range(0, len(content) - limits.LINE_BYTES, limits.LINE_BYTES // 2):
        end = content.find(b"\n", start)
        limits.require((len(content) if end < 0 else end) - start, limits.LINE_BYTES, "bytes in a line")

    sample = _sample(content)
    scores = {mark: sum(_holds_values(line, mark) for line in sample) for mark in _SEPARATORS}
    separator = next(mark for mark, score in scores.items() if score >= 0.7 * max(scores.values()))
    if not scores[separator]:
        # A table of names alone, such as that of `groups`.
        separator = max("\t;|,", key=lambda mark: sum(mark in line for line in sample))
    elif separator == " ":
        separator = next((mark for mark in "\t;|," if _parts_a_table(sample, mark)), separator)
    lines = io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", newline="\n")
    if separator == " ":
        return build_grid(batched(_aligned_rows(lines, sample)), notes=notes)
    limits.require(content.count(separator.encode()), limits.CELLS, "cells")
    batches = batched(_separated_rows(lines, separator)) if b'"' in content else _unquoted(content, separator)
    return build_grid(batches, notes=notes, comma_locale=separator == ";")


def _sample(content: bytes) -> list[str]:
    """The first lines, and lines from all through the file."""
    lines = content[:200_000].split(b"\n", _SAMPLE_LINES)[:_SAMPLE_LINES]
    end = sum(map(len, lines)) + len(lines)
    for position in range(end, len(content), max(len(content) // _SAMPLE_LINES, 1)):
        start = content.find(b"\n", position) + 1
        if start > end:
            end = start
            lines.append(content[start : start + 20_000].partition(b"\n")[0])
    return [line[:20_000].decode(errors="ignore") for line in lines]


def _parts_a_table(sample: list[str], separator: str) -> bool:
    """Whether it parts a header such as "Month,Births" into as many cells as the lines such as "March 2024,520"."""
    between_names = re.compile(rf"[^\W\d]{re.escape(separator)}[^ ]|{re.escape(separator)}[^\W\d]")
    headers = csv.reader(filter(between_names.search, sample[:20]), delimiter=separator)
    body = [line for line in sample if _holds_values(line, separator)]
    if len(body) < 2:
        # Names such as "District 1" end in a number, and are still names.
        body = [line for line in sample if line.strip()]
        body = list(dropwhile(lambda line: separator not in line, body))
    widths = Counter(map(len, csv.reader(body, delimiter=separator)))
    return widths.total() > 1 and any(widths[len(header)] > 0.9 * widths.total() for header in headers)


def _is_value(cell: str) -> bool:
    return parse_cell(cell.strip()).kind in (Kind.NUMBER, Kind.MISSING)


def _holds_values(line: str, separator: str) -> bool:
    if separator == " ":
        words = _WORD.findall(line)
        listed = any(word.endswith(",") and (word == words[-2] or _is_value(word[:-1])) for word in words[:-1])
        # In "1984,0,Region 1,5633" the last comma is no decimal mark.
        listed |= any("," in word for word in words[-1:]) and any(map(_SEPARATED.match, words[:-1]))
        return len(words) > 1 and _is_value(words[-1]) and not listed
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    return any(map(_is_value, cells[:50])) and len(cells) > 1


def _unquoted(content: bytes, separator: str) -> Iterator[Batch]:
    """Without quotation marks, many lines can be split at once."""
    start, line = 0, 1
    while start < len(content):
        end = content.find(b"\n", start + _BATCH_BYTES)
        block = content[start : len(content) if end < 0 else end]
        characters = np.frombuffer(block + b"\n", np.uint8)
        breaks = characters[(characters == ord(separator)) | (characters == ord("\n"))]
        widths = np.diff(np.flatnonzero(breaks == ord("\n")), prepend=-1).astype(np.int32)
        cells = block.decode().replace("\n", separator).split(separator)
        yield Batch(np.arange(line, line + len(widths), dtype=np.int32), widths, cells)
        start, line = start + len(block) + 1, line + len(widths)


def _separated_rows(lines: Iterable[str], separator: str) -> Rows:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    swallowed_row = re.compile(rf"\n.*{re.escape(separator)} ?[\d.,]*\d[{re.escape(separator)} ]*\n")
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and any(swallowed_row.search(cell) for cell in row):
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line} opens a quotation mark that is not closed; correct it") from error


def _aligned_rows(lines: Iterable[str], sample: list[str]) -> Rows:
    """Split at spaces. A line with cells too few or too many is placed by the columns of a full line."""
    body = [_plain_spaces(line) for line in sample if _holds_values(line, " ")]
    pattern, width = _cell_pattern(body)
    model = next(line for line in body if len(pattern.findall(line)) == width)
    titles = _title_lines(sample) if "  " in model.strip() else 0
    for number, line in enumerate(lines, 1):
        line = _plain_spaces(line)
        if number <= titles:
            yield number, [line]
            continue
        plain = pattern is _WORD and '"' not in line
        cells = line.split() if plain else [cell.strip('"') for cell in pattern.findall(line)]
        if len(cells) == width and not line.startswith("#") and not _is_prose(line, cells):
            yield number, cells
            if _is_value(cells[-1]):
                model = line
        else:
            yield number, _odd_cells(line, [cell.span() for cell in pattern.finditer(model)], pattern)


def _title_lines(sample: list[str]) -> int:
    """How many lines of prose stand above a header of names that is set out with wide spaces."""
    first = next(number for number, line in enumerate(sample) if "  " in _plain_spaces(line).strip())
    return 0 if _holds_values(sample[first], " ") or sample[first - 1].strip() else first


def _plain_spaces(line: str) -> str:
    """A no-break space between digits sets off thousands, and must not part cells."""
    if line.isascii():
        return line
    return re.sub("[\xa0\u202f]", " ", re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}(?![\d-]))", "'", line))


def _is_prose(line: str, cells: list[str]) -> bool:
    """A title or note that happens to have as many words as the table has columns."""
    return cells[0].endswith((":", ",")) or (len(cells) > 2 and cells[1].endswith(":") and "  " not in line)


def _cell_pattern(body: list[str]) -> tuple[re.Pattern[str], int]:
    """Whether a single space parts cells or lies within them, and the usual number of cells."""
    (words, word_lines), (phrases, phrase_lines) = (
        Counter(len(pattern.findall(line)) for line in body).most_common(1)[0] for pattern in (_WORD, _PHRASE)
    )
    joined = sum(any(map(_JOINED_COLUMNS.search, _PHRASE.findall(line))) for line in body)
    if phrases > 1 and phrase_lines >= word_lines and joined <= len(body) - phrase_lines and phrases != words:
        return _PHRASE, phrases
    return _WORD, words


def _odd_cells(line: str, columns: list[tuple[int, int]], pattern: re.Pattern[str]) -> list[str]:
    line = re.sub(r"^#+", lambda marks: " " * len(marks[0]), line)
    words, phrases = list(_WORD.finditer(line)), list(_PHRASE.finditer(line))
    texts = [word[0].strip('"') for word in words]
    numbers = sum(map(_is_value, texts))
    if len(phrases) == len(columns):
        return [phrase[0] for phrase in phrases]
    if len(phrases) > 1 and not (len(words) == len(columns) and pattern is _WORD):
        placed = _placed(words if pattern is _WORD and numbers else phrases, columns)
        if all(len(parts) < 2 or not all(map(_is_value, parts)) for parts in placed):
            return [" ".join(parts) for parts in placed]
    if len(words) == len(columns) and not _is_prose(line, texts):
        return texts
    # A header above row names has no cell in the corner.
    if len(words) == len(columns) - 1 and (all(word[0][0] == '"' for word in words) or _steps_evenly(texts)):
        return ["", *texts]
    if len(words) > len(columns) and all(map(_is_value, texts[1 - len(columns) :])):
        return [" ".join(texts[: 1 - len(columns)]), *texts[1 - len(columns) :]]
    return [line]


def _steps_evenly(texts: list[str]) -> bool:
    if len(texts) < 3 or not all(text.isdecimal() for text in texts):
        return False
    return len({int(b) - int(a) for a, b in pairwise(texts)}) == 1


def _placed(cells: list[re.Match[str]], columns: list[tuple[int, int]]) -> list[list[str]]:
    """For each column, the cells that overlap it most or lie nearest."""
    parts: list[list[str]] = [[] for _ in columns]
    place = 0
    for cell in cells:
        while place + 1 < len(columns) and _overlap(cell, columns[place + 1]) > _overlap(cell, columns[place]):
            place += 1
        parts[place].append(cell[0])
    return parts


def _overlap(cell: re.Match[str], column: tuple[int, int]) -> int:
    return min(cell.end(), column[1]) - max(cell.start(), column[0])
