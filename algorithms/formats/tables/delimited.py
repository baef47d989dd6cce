"""Rows from text: finding the separator, then splitting."""

from __future__ import annotations

import csv
import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, dropwhile, islice
from typing import TextIO

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import tr
from . import source
from .cells import as_text, is_datum, is_missing, readings
from .preamble import Row, preamble_length

_QUOTED = re.compile(r'"[^"]*"')
_WRAPPED = re.compile(r'"((?:[^"]|"")*)"\n?')
_PADDED_QUOTE = re.compile(r'" +(?=[;,|\t]|\r?$)')
_WORD = re.compile(r'"[^"]*"|(?:^# +)?[^ \t\r\n]+(?: +(?:\([^)]*\)|\[[^\]]*\]|\d\d?:\d\d\S*))*')
_NOISE = re.compile("[\ufeff\u200b\x1a]|```[a-z]*")
_SINGLE = "\x1f"  # a separator that no file has


def text_rows(stream: TextIO, size: int, name: str, progress: Progress) -> tuple[Iterator[Row], str]:
    """The rows of a text, and its separator; a space stands for any run of blanks."""

    def read() -> Iterator[str]:
        while block := stream.readlines(250_000):
            progress.at(stream.buffer.tell() / size)
            yield from [_NOISE.sub("", line) for line in block] if _is_noisy("".join(block)) else block

    lines = read()
    head = list(islice(lines, 400))
    if re.match(r'\s*(\{\s*"|\[\s*[{\]])', "".join(head[:5])):
        if size > source.MAX_BYTES:
            raise source.too_large(name)
        return _json_rows("".join(chain(head, lines)), name), "json"
    if _is_wrapped(head):
        head, lines = list(map(_unwrapped, head)), map(_unwrapped, lines)
    declared = re.fullmatch(r'"?sep=(.)"?\n', head[0]) if head else None
    if declared:
        head[0] = "\n"
    separator = declared[1] if declared else _separator(head[preamble_length(head) :], name)
    whole: Iterable[str] = chain(head, lines)
    if separator == " ":
        return enumerate(([word.strip('"') for word in _WORD.findall(line)] for line in whole), 1), separator
    if any(map(_PADDED_QUOTE.search, head)):
        whole = (_PADDED_QUOTE.sub('"', line) for line in whole)
    return _split(whole, separator, name), separator


def _is_wrapped(head: list[str]) -> bool:
    """Whether whole rows stand in quotes: a spreadsheet that misses the separator saves them so."""
    rows = [found[1] for found in map(_WRAPPED.fullmatch, head) if found and not readings(found[1])]
    return sum(any(mark in row for mark in ";,\t") for row in rows) > 0.8 * sum(bool(line.strip()) for line in head)


def _unwrapped(line: str) -> str:
    found = _WRAPPED.fullmatch(line)
    return found[1].replace('""', '"') + "\n" if found else line


def _is_noisy(text: str) -> bool:
    return any(mark in text for mark in "\ufeff\u200b\x1a`")


def _split(lines: Iterable[str], separator: str, name: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    last = 0
    try:
        for cells in reader:
            yield last + 1, cells
            last = reader.line_num
    except csv.Error as error:
        raise ExutoireError(
            tr(
                "{file}, line {line}: a quotation mark is unmatched, or a cell is too long. Correct it.",
                file=name,
                line=last + 1,
            )
        ) from error


def _separator(head: list[str], name: str) -> str:
    lines = [line.rstrip("\n") for line in head if line.strip() and not line.startswith("#")]
    bare = _QUOTED.sub("x", "\n".join(lines)).split("\n")
    data = [line for line in bare if any(map(is_datum, re.split(r"[;,|\s]", line)))] or bare
    data = data[len(data) // 3 :]

    def share(separator: str) -> float:
        return sum(separator in line for line in data) / len(data)

    best = max(";\t|", key=share)
    if best == ";" and share(best) >= 0.5 and (other := next((s for s in "\t|," if _holds_lists(bare, data, s)), "")):
        return other
    if share(best) >= 0.5 and (share(best) >= share(",") or any(best in line for line in bare[:1])):
        return best
    body = [line.strip() for line in data]
    if all(readings(line) or is_missing(line) for line in body):
        return _among_numbers([line.strip() for line in bare], name)
    words = [_WORD.findall(line) for line in body]
    spaced = sum(len(row) > 1 and all(map(_is_spaced_cell, row)) for row in words) / len(words)
    if spaced > 0.5:
        return " "
    if max(share(","), share(best)) >= 0.5:
        return "," if share(",") >= share(best) else best
    if sum(len(row) > 1 and is_datum(row[-1]) for row in words) > len(words) / 2:
        return " "
    return next((separator for separator in ";\t," if separator in bare[0]), _SINGLE)


def _holds_lists(lines: list[str], data: list[str], separator: str) -> bool:
    """Whether `separator` makes a regular table whose header has no semicolon: those below only join lists."""
    width = data[-1].count(separator)
    if not width or sum(line.count(separator) == width for line in data) < 0.9 * len(data):
        return False
    header, *below = dropwhile(lambda line: line.count(separator) != width, lines)
    if ";" in header or any(map(is_datum, header.split(separator))):
        return False
    # Else the line above could be a title, over a table with decimal commas.
    return bool(below) and below[0].count(separator) == width and not any(map(is_datum, below[0].split(";")))


def _is_spaced_cell(word: str) -> bool:
    if "," in word:
        return not word.endswith(",") and not word.startswith(",") and bool(readings(word))
    return is_datum(word) or is_missing(word)


def _among_numbers(lines: list[str], name: str) -> str:
    """Tell one column of numbers like ``12,5`` or ``1 250`` from two columns."""
    numbers = [line for line in lines if readings(line)]
    header = next((line for line in reversed(lines) if not readings(line) and not is_missing(line)), "")
    header = re.sub(r" *(\([^)]*\)|\[[^\]]*\])", "", header)
    for separator in ", ":
        if not numbers or not all(separator in line for line in numbers):
            if separator == "," and "," in header and ", " not in header:
                return separator
            continue
        if header:
            if separator in header and (separator == "," or len(header.split()) == 2):
                return separator
            continue
        firsts = [line.split(separator)[0] for line in numbers]
        if all(re.fullmatch(r"(18|19|20)\d\d", first) for first in firsts) and len(set(firsts)) > 1:
            return separator
        if all(map(str.isdecimal, firsts)) and sorted(set(map(int, firsts))) == list(map(int, firsts)):
            raise ExutoireError(
                tr("{file}: “{value}” may be one number or two columns. Add a header row.", file=name, value=numbers[0])
            )
    return _SINGLE


def _json_rows(text: str, name: str) -> Iterator[Row]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise source.not_a_table(name) from error
    records = document.get("data") if isinstance(document, dict) else document
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise source.not_a_table(name)
    names = list(dict.fromkeys(key for record in records for key in record))
    yield 0, names
    for line, record in enumerate(records, 1):
        yield line, [as_text(record.get(key)) for key in names]
