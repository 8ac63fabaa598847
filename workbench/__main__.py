"""`python -m vales.workbench` is the `vales` command."""

from .cli import main

if __name__ == "__main__":
    main()
