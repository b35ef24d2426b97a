"""Projects and product libraries on disk."""

from __future__ import annotations

import contextlib
import hashlib
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from drcalc.errors import FieldError, InputError, quoted
from drcalc.fields.series import frozen
from drcalc.project.faults import explained, validated
from drcalc.project.project_spec import FORMAT, LIBRARY_FORMAT, VERSION, LibrarySpec, ProjectSpec
from drcalc.project.starts import with_made_up_listed, with_made_up_noted
from drcalc.project.text_files import SaveError, decode, read_bytes, write_atomic
from drcalc.project.tree import Tree

LARGEST_FILE = 64 * 2**20
DEEPEST = 20
ATTACHMENT = "project.json"
_STRINGS = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?')
_SURROGATES = re.compile(r"\\u[dD][89a-fA-F]")
_WIDTH = 120


def load_project(path: Path) -> Tree:
    """From a project file, or from a sheet that carries one. Its shape is checked; its values are not yet."""
    return with_made_up_noted(_load(path, FORMAT))


def load_products(path: Path) -> Tree:
    """The products of a library or of a project, by id."""
    products: Tree = _load(path, LIBRARY_FORMAT, FORMAT).get("additives", {})
    return products


def _load(path: Path, *formats: str) -> Tree:
    try:
        data = read_bytes(path, LARGEST_FILE)
        tree: Tree = _parse(decode(_attachment(data) if data.startswith(b"%PDF") else data))
        _check_version(tree, formats)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    try:
        validated(ProjectSpec if tree["format"] == FORMAT else LibrarySpec, tree)
    except FieldError as error:
        raise explained(tree, error, str(path)) from None
    return tree


@contextlib.contextmanager
def opened_pdf(data: bytes) -> Iterator[Any]:
    """By PDFium, which also reads one that is restricted against editing. It may be used on one thread only."""
    import pypdfium2

    try:
        with contextlib.closing(pypdfium2.PdfDocument(data)) as pdf:
            yield pdf
    except pypdfium2.PdfiumError as error:
        if error.err_code == pypdfium2.raw.FPDF_ERR_PASSWORD:
            raise InputError("this PDF needs a password to open; save a copy with none, and open that") from None
        raise InputError("this PDF is damaged") from None


def _attachment(data: bytes) -> bytes:
    with opened_pdf(data) as pdf:
        carried = (pdf.get_attachment(number) for number in range(pdf.count_attachments()))
        project = next((bytes(one.get_data()) for one in carried if one.get_name() == ATTACHMENT), b"")
    if not project or len(project) > LARGEST_FILE:
        raise InputError("this PDF carries no project; printing a sheet to a new PDF drops it")
    return project


def _parse(text: str) -> Any:
    if not text.strip():
        raise InputError("the file is empty")
    brackets = np.frombuffer(_STRINGS.sub("", text).encode("utf-8", "replace"), np.uint8) | 0x20
    brackets = brackets[(brackets == ord("{")) | (brackets == ord("}"))]
    if np.cumsum(np.where(brackets == ord("{"), 1, -1).astype(np.int8), dtype=np.int32).max(initial=0) > DEEPEST:
        raise InputError(f"brackets are nested more than {DEEPEST} deep")
    try:
        tree = json.loads(text, object_pairs_hook=_object, parse_constant=_not_a_number)
        if _SURROGATES.search(text):
            json.dumps(tree, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        rest = text[error.pos :].strip().splitlines()
        near = f"at {quoted(rest[0], 30)}" if rest else "where the file ends too soon"
        hint = "; retype curly quotes as straight ones" if rest and rest[0][0] in "“”„" else ""
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"this is not valid JSON: {place}, {near}: {error.msg}{hint}") from None
    except UnicodeEncodeError:
        raise InputError("some text holds half of a surrogate pair (\\ud800 to \\udfff); remove it") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None
    return tree


def _object(pairs: list[tuple[str, Any]]) -> Tree:
    """A null is the same as a key left out."""
    entries: Tree = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {quoted(key)} is given twice in one place; keep one")
        entries[key] = frozen(value) if key in ("points", "values", "rows") else value
    return {key: value for key, value in entries.items() if value is not None}


def _not_a_number(name: str) -> NoReturn:
    raise InputError(f"{name} is not a number that a project can hold")


def _check_version(tree: Any, formats: tuple[str, ...]) -> None:
    if not isinstance(tree, dict) or tree.get("format") not in formats:
        raise InputError(f'this is not a file of the right kind: its "format" must be "{formats[0]}"')
    version = tree.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(f"a newer drcalc saved this (format version {version}; this one reads {VERSION}): update it")
    if type(version) is not int or version != VERSION:
        raise InputError(f'"version" must be the number {VERSION}, not {quoted(version)}')


def as_text(value: Any, indent: str = "") -> str:
    """JSON that a person can read: whatever fits on a line stays on one."""
    inner = indent + "  "
    if isinstance(value, tuple):
        return json.dumps(value, allow_nan=False)
    if isinstance(value, dict):
        ends, parts = "{}", [f"{as_text(key)}: {as_text(part, inner)}" for key, part in value.items()]
    elif isinstance(value, list):
        ends, parts = "[]", [as_text(part, inner) for part in value]
    else:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    if sum(len(part) + 2 for part in parts) + len(indent) < _WIDTH - 20 and not any("\n" in part for part in parts):
        return ends[0] + ", ".join(parts) + ends[1]
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(parts) + f"\n{indent}{ends[1]}"


def as_bytes(tree: Tree) -> bytes:
    return (as_text(with_made_up_listed(tree)) + "\n").encode("utf-8", "replace")


def save(path: Path, tree: Tree) -> None:
    """Nothing is written that could not be opened again."""
    data = as_bytes(tree)
    if len(data) > LARGEST_FILE:
        raise SaveError(f"{path.name} was not saved: it would be over 64 MiB. Remove a profile or a trial.")
    try:
        validated(ProjectSpec if tree["format"] == FORMAT else LibrarySpec, tree)
    except FieldError as error:
        raise SaveError(str(explained(tree, error, f"{path.name} was not saved"))) from None
    write_atomic(path, data)


def save_products(path: Path, products: Tree) -> None:
    save(path, {"format": LIBRARY_FORMAT, "version": VERSION, "additives": products})


def fingerprint(tree: Tree) -> str:
    """Of all that the results depend on. The title block is left out, so signing a sheet does not change it."""
    liquids = [tree["liquids"]] if tree.get("liquids") else []
    inputs = json.dumps([tree.get("additives", {}), tree["cases"], *liquids], sort_keys=True)
    return hashlib.sha256(inputs.encode()).hexdigest()[:12]
