"""`ppneo plugin build`, `status` and `refuse-cycles`: the optional listener inside Neo4j."""

from pathlib import Path

from ppneo.cli.command import DONE, Arguments, Commands, add_command, answer


def register(commands: Commands) -> None:
    summary = "Build or ask the listener that lets Neo4j report every edit at once."
    actions = commands.add_parser("plugin", help=summary, description=summary).add_subparsers(required=True)
    add_command(actions, "build", build).add_argument("out", type=Path, metavar="OUT.jar")
    add_command(actions, "status", status)
    add_command(actions, "refuse-cycles", refuse_cycles).add_argument("setting", choices=["on", "off"])


def build(arguments: Arguments) -> int:
    """Build the jar for the plugins folder of your own Neo4j. It needs no JDK."""
    import shutil

    from ppneo import settings
    from ppneo.errors import PpneoError
    from ppneo.replacing import replacing
    from ppneo.server.plugin_jar import plugin_jar

    out: Path = arguments.out
    if out.suffix != ".jar" or out.is_dir():
        raise PpneoError(f"Neo4j loads only files that end in .jar; name one, such as {out / 'ppneo.jar'}.")
    built = plugin_jar(settings.cache())
    with replacing(out) as new:
        shutil.copyfile(built, new)
    answer(arguments, {"jar": str(out)}, f"Wrote {out}. Neo4j loads it from its plugins folder when it next starts.")
    return DONE


def status(arguments: Arguments) -> int:
    """Say whether Neo4j has loaded the plugin, and whether it refuses cycles."""
    from ppneo.api.online import connect
    from ppneo.reports.overview import plugin_text

    with connect() as graph:
        found = graph.plugin_status()
    answer(arguments, found, f"The plugin is {plugin_text(found)}.")
    return DONE


def refuse_cycles(arguments: Arguments) -> int:
    """Have the plugin refuse every commit that closes a cycle. When off, a cycle becomes a problem."""
    from ppneo.api.online import connect

    with connect() as graph:
        graph.refuse_cycles(arguments.setting == "on")
    return status(arguments)
