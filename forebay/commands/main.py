"""The command's entry point."""

from importlib import import_module

import click

COMMANDS = [
    "serve",
    "demo",
    "prepare",
    "backup",
    "restore",
    "reset-password",
    "rules",
    "demand",
    "energy",
    "water",
    "pumptests",
    "weather",
    "logger",
    "savings",
    "schedule",
]


class Commands(click.Group):
    """Loads only the command that was asked for, from the module of the same name."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        name = cmd_name.replace("-", "_")
        return getattr(import_module(f"forebay.commands.{name}"), name)


@click.group(cls=Commands)
@click.version_option(package_name="forebay")
def main() -> None:
    """What an acre-foot costs an irrigation district, and where the money goes."""
