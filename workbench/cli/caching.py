"""`vales cache`."""

import json
from typing import Annotated

from typer import Option

from ...template import InputError
from ...template.bridge import cache
from .common import JsonOption, reporting


def cache_(
    clear: Annotated[bool, Option("--clear", help="Delete all compiled code.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Show where compiled code is kept, and how much."""
    with reporting():
        if clear:
            cache.shrink(0)
        sizes, folder = [status.st_size for status in cache.files().values()], cache.folder()
        if clear and sizes:
            raise InputError(f"Some files in {folder} cannot be deleted.")
        if as_json:
            print(json.dumps({"folder": str(folder), "files": len(sizes), "bytes": sum(sizes)}))
        else:
            print(f"{folder}: {len(sizes):,} files, {sum(sizes) / 1e6:.1f} of {cache.LIMIT / 1e6:g} MB")
