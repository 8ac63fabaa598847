"""The command line and its plots. Its interface is the `vales` command."""

__all__: list[str] = []
