"""Reading and writing a model in whichever format its file's name says."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath

from equipment.common.disk import read_file
from equipment.common.errors import InputError
from equipment.common.garbage import collecting_seldom
from equipment.common.text import decode
from equipment.trees.checks import check
from equipment.trees.drawing import draw_whole
from equipment.trees.fields import FIELDS, VALUE_KEYS
from equipment.trees.formats import galileo, storm
from equipment.trees.formats.json_format import from_document, parse_json, write_json
from equipment.trees.formats.openpsa import read_openpsa, write_openpsa
from equipment.trees.formats.reimport import RANGES
from equipment.trees.formats.sheet_format import read_sheets, write_model_csv, write_model_workbook
from equipment.trees.formats.unread import unread_format
from equipment.trees.model import Tree

MAX_MODEL_BYTES = 50_000_000


@dataclass(frozen=True)
class ModelSource:
    """The files that make one model, and what the user chose about it."""

    files: Mapping[str, bytes]  # by name, the main one first
    top: str | None = None
    mission_time: float | None = None
    # Gives a file that the model includes, named as the keys of `files` are, or None if it may not be read.
    beside: Callable[[str], bytes | None] = lambda name: None
    warnings: list[str] = field(default_factory=list)  # readers add to this
    no_place: set[str] = field(default_factory=set)  # and to this: the keys of the fields that the file cannot give

    def holds_only(self, keys: Iterable[str]) -> None:
        self.no_place.update({RANGES, *(key for table in FIELDS.values() for key in table)}.difference(keys))

    def only_file(self) -> bytes:
        if len(self.files) > 1:
            raise InputError("only Open-PSA models and sheets are made of several files")
        return next(iter(self.files.values()))

    def only_text(self) -> str:
        decoded = decode(self.only_file())
        if decoded.guessed:
            self.warnings.append(f"The file is not Unicode and was read as {decoded.encoding}; check its labels.")
        return decoded.text


def source_from_paths(
    paths: Iterable[str | Path], top: str | None = None, mission_time: float | None = None
) -> ModelSource:
    """The model in these files on disk. Its includes reach only files in or below the folders of those files."""
    named = [Path(path) for path in paths]
    folders = [path.parent.resolve() for path in named]

    def beside(name: str) -> bytes | None:
        try:
            path = Path(name).resolve()
            readable = any(map(path.is_relative_to, folders)) and path.is_file()
        except (OSError, RuntimeError, ValueError):
            return None
        return read_file(path, MAX_MODEL_BYTES) if readable else None

    return ModelSource({path.as_posix(): read_file(path, MAX_MODEL_BYTES) for path in named}, top, mission_time, beside)


def _read_json(source: ModelSource) -> Tree:
    document = parse_json(source.only_text())
    if not storm.is_storm(document):
        return from_document(document, source.warnings)
    source.holds_only(storm.KEYS)
    return storm.read_storm(document, source.warnings)


def _read_openpsa(source: ModelSource) -> Tree:
    tree, is_ours = read_openpsa(source.files, source.beside, source.warnings, source.top, source.mission_time)
    if not is_ours:
        source.holds_only(VALUE_KEYS)
    return tree


def _read_galileo(source: ModelSource) -> Tree:
    source.holds_only(galileo.KEYS)
    return galileo.read_galileo(source.only_text(), source.warnings)


def _read_sheet(source: ModelSource) -> Tree:
    files = {str(PurePath(name)): data for name, data in source.files.items()}
    tree, keys = read_sheets(files, source.warnings, source.top)
    source.holds_only([*keys, RANGES])
    return tree


Reader = Callable[[ModelSource], Tree]
Writer = Callable[[Tree, list[str]], bytes]  # adds a warning for whatever its format cannot hold

READERS: dict[str, Reader] = {
    ".json": _read_json,
    ".xml": _read_openpsa,
    ".dft": _read_galileo,
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv"), _read_sheet),
}
WRITERS: dict[str, Writer] = {
    ".json": lambda tree, warnings: write_json(tree).encode(),
    ".xml": lambda tree, warnings: write_openpsa(tree, warnings).encode(),
    ".dft": lambda tree, warnings: galileo.write_galileo(tree, warnings).encode(),
    ".xlsx": write_model_workbook,
    ".csv": write_model_csv,
    ".svg": lambda tree, warnings: draw_whole(tree).encode(),
}


@collecting_seldom()
def read_model(source: ModelSource) -> Tree:
    """The checked tree in the source's files. Raises InputError, naming the file, the place and the cause."""
    main = PurePath(next(iter(source.files)))
    try:
        for name, data in source.files.items():
            if cause := unread_format(name, data):
                raise InputError(cause)
        if main.suffix.lower() not in READERS:
            raise InputError(f"a model's file name ends in one of {', '.join(READERS)}")
        if sum(map(len, source.files.values())) > MAX_MODEL_BYTES:
            raise InputError(f"a model may have at most {MAX_MODEL_BYTES // 1_000_000} MB")
        tree = READERS[main.suffix.lower()](source)
        mission_time = tree.mission_time if source.mission_time is None else source.mission_time
        return check(replace(tree, name=tree.name or main.stem, top=source.top or tree.top, mission_time=mission_time))
    except InputError as error:
        lines = str(error).removeprefix(f"{main}: ").splitlines()
        raise InputError("\n".join(f"{main}: {line}" for line in lines)) from error


def write_model(tree: Tree, file_name: str, warnings: list[str]) -> bytes:
    """The tree in the format that `file_name` ends in."""
    suffix = PurePath(file_name).suffix.lower()
    if suffix not in WRITERS:
        raise InputError(f"{file_name}: a model can be written as one of {', '.join(WRITERS)}")
    return WRITERS[suffix](tree, warnings)
