"""Excel workbooks, to and from rows of cells. They need the `xlsx` extra."""

import importlib.util
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator

from ...template import InputError

SIGNATURE = b"PK\x03\x04"
_MOST_BYTES = 2**28  # of XML, once unpacked
_MOST_CELLS = 20_000_000


def require_openpyxl(path: str) -> None:
    if importlib.util.find_spec("openpyxl") is None:
        raise InputError(f"{path}: a workbook needs openpyxl: pip install 'vales[xlsx]'.")


def text_of(path: str, data: bytes) -> str:
    """The first visible sheet that is not empty, with a line for each row and tabs between the cells."""
    try:
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError(f"{path}: it is a zip archive, and no .xlsx workbook; unpack it, or save it so.")
        if sum(member.file_size for member in members) > _MOST_BYTES:
            raise InputError(f"{path}: the workbook unpacks to over {_MOST_BYTES >> 20} MiB; save it as CSV.")
        require_openpyxl(path)
        import openpyxl

        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            for sheet in sheets:
                sheet.reset_dimensions()  # some writers state them wrongly
                if (content := "\n".join(_lines(path, sheet.values))).strip():
                    break
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise InputError(f"{path}: the workbook is damaged ({type(error).__name__}).") from None
    if len(sheets) > 1:
        warnings.warn(f"{path}: of {len(sheets)} sheets, reading {sheet.title!r}.", stacklevel=2)
    return content


def _lines(path: str, rows: Iterable[tuple[object, ...]]) -> Iterator[str]:
    cells = 0
    for row in rows:
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise InputError(f"{path}: the sheet has over {_MOST_CELLS:,} cells; save it as CSV.")
        words = ("" if cell is None else " ".join(str(cell).split()) for cell in row)
        yield "\t".join('"' + word.replace('"', '""') + '"' if '"' in word else word for word in words)


def as_workbook(path: str, rows: Iterable[Iterable[object]]) -> bytes:
    """Text is stored as text, even if it looks like a formula."""
    require_openpyxl(path)
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    for line, row in enumerate(rows, start=1):
        for column, value in enumerate(row, start=1):
            cell = book.active.cell(line, column)
            if isinstance(value, str):
                cell.value, cell.data_type = ILLEGAL_CHARACTERS_RE.sub(" ", value), "s"
            else:
                cell.value = value
    book.save(stream := io.BytesIO())
    return stream.getvalue()
