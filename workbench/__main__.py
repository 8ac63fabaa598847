"""The `vales` command, also as `python -m vales.workbench`."""

import gc


def main() -> None:
    """What is imported lasts until the end, so the collector is spared going through it again and again."""
    gc.disable()
    from . import cli

    gc.freeze()
    gc.enable()
    try:
        cli.main()
    finally:
        gc.freeze()


if __name__ == "__main__":
    main()
