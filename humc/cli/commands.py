"""The commands and their options. Each imports what it runs, so that the others cost nothing."""

from enum import StrEnum
from typing import Annotated

import typer

from humc import __version__
from humc.cli.config import configured
from humc.cli.reports import REPORTS

_HELP = {"help_option_names": ["-h", "--help"]}

app = typer.Typer(
    context_settings=_HELP, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
grammar_app = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(grammar_app, name="grammar", help="List, show, create and test grammars.")

CheckFormat = StrEnum("CheckFormat", list(REPORTS))  # type: ignore[misc]
LyricsFormat = StrEnum("LyricsFormat", ["text", "json"])

Paths = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="PATH",
        help="Files, folders to search, or - for stdin (the default).",
        show_default=False,
    ),
]
Grammars = Annotated[
    list[str] | None,
    typer.Option("--grammar", metavar="NAME|FILE.peg", help="Read its spine with this grammar. Repeatable."),
]
Encoding = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="The inputs' encoding, if not UTF-8, UTF-16 or Windows-1252."),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", "-j", min=1, metavar="N", help="Use at most N processes. Default: all cores."),
]


def run_commands(arguments: list[str]) -> int:
    if arguments[:1] == ["parse"] and "--" not in arguments:
        # To Typer a syllable such as -hem would be short options, so parse has none.
        arguments = ["--help" if word == "-h" else word for word in arguments]
    try:
        app(arguments, prog_name="humc")
    except SystemExit as stop:
        if isinstance(stop.__context__, BrokenPipeError):  # Typer would turn it into status 1
            raise stop.__context__ from None
        return stop.code if isinstance(stop.code, int) else 0
    return 0


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"humc {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Check, translate and explain Humdrum and gabc music encodings.

    \b
      humc check scores/
      humc translate --to solfa chorale.krn

    Exit status: 0 no errors, 1 the input has errors, 2 humc could not do its job.
    """


@app.command()
def check(
    paths: Paths = None,
    format: Annotated[
        CheckFormat | None,
        typer.Option(help="Default: full. humdrum is the output of the Toolkit's checker."),
    ] = None,
    summary: Annotated[
        bool, typer.Option("--verbose", "-v", help="Summarise each Humdrum file's contents.")
    ] = False,
    structure_only: Annotated[
        bool, typer.Option("--structure-only", help="Check records and spines, not tokens.")
    ] = False,
    strict: Annotated[
        bool | None,
        typer.Option(
            help="Run the optional rules, and hold **text to its specification.", show_default=False
        ),
    ] = None,
    select: Annotated[
        list[str] | None, typer.Option(metavar="CODES", help="Add rules, by code or prefix: kern/tie,text/")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="CODES", help="Drop rules, by code or prefix.")
    ] = None,
    fix: Annotated[
        bool, typer.Option("--fix", help="Mend, in place, the faults that have one right answer.")
    ] = False,
    diff: Annotated[
        bool, typer.Option("--diff", help="Show what --fix would change, and write nothing.")
    ] = False,
    grammars: Grammars = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
) -> None:
    """Find the faults in Humdrum and gabc files.

    "humc rules" lists what is looked for.
    """
    options = dict(locals())
    from humc.cli.check import run_check

    raise typer.Exit(run_check(**options))


@app.command()
def translate(
    paths: Paths = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="solfa, solfg, kern, pitch, Tonh, degree, deg, semits, pc, cents, freq, or your own.",
        ),
    ] = None,
    pitch_only: Annotated[
        bool, typer.Option("--pitch-only", "-x", help="Keep only pitches and rests.")
    ] = False,
    skip_tied: Annotated[
        bool, typer.Option("--skip-tied", "-t", help="Keep only the first of tied notes.")
    ] = False,
    echo: Annotated[
        bool, typer.Option("--echo", help="Keep durations and all other signifiers, as the Toolkit does.")
    ] = False,
    key: Annotated[
        str | None,
        typer.Option(
            metavar="KEY|signature",
            help="Take this tonic throughout (G, Bb, f#), or take do from the key signature.",
        ),
    ] = None,
    beside: Annotated[
        bool, typer.Option("--beside", help="Keep each spine, with its translation on its right.")
    ] = False,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="PATH", help="Write to this file; with several inputs, to this folder."
        ),
    ] = None,
    grammars: Grammars = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
) -> None:
    """Write the pitches of Humdrum and gabc files in another notation."""
    options = dict(locals())
    from humc.cli.translate import run_translate

    raise typer.Exit(run_translate(**options))


@app.command()
def lyrics(
    paths: Paths = None,
    format: Annotated[
        LyricsFormat, typer.Option(help="json gives each syllable's word, measure and notes.")
    ] = LyricsFormat.text,
    grammars: Grammars = None,
    encoding: Encoding = None,
    jobs: Jobs = None,
) -> None:
    """Join the sung syllables into readable text, by voice and verse."""
    from humc.cli.lyrics import run_lyrics

    settings = configured(grammars=grammars, encoding=encoding, jobs=jobs)
    raise typer.Exit(run_lyrics(paths or [], settings, format is LyricsFormat.json))


@app.command(context_settings={"ignore_unknown_options": True, "help_option_names": ["--help"]})
def parse(
    notation: Annotated[
        str, typer.Argument(metavar="NOTATION", help="A grammar's name or file, or a spine's name.")
    ],
    token: Annotated[str, typer.Argument(metavar="TOKEN", help="One token, such as 8.ee-L or pesu2lsc2.")],
    as_json: Annotated[bool, typer.Option("--json", help="Show the model.")] = False,
    as_tree: Annotated[
        bool, typer.Option("--tree", help="Show the parse tree, or how far the parse got.")
    ] = False,
    grammars: Grammars = None,
) -> None:
    """Say what one token means."""
    from humc.cli.parse import run_parse

    raise typer.Exit(run_parse(notation, token, configured(grammars=grammars), as_json, as_tree))


@app.command()
def rules(
    code: Annotated[
        str | None, typer.Argument(metavar="CODE", help="A code to explain, or a prefix to list.")
    ] = None,
    grammars: Grammars = None,
) -> None:
    """List the rules, or explain one."""
    from humc.cli.rules import run_rules

    raise typer.Exit(run_rules(code, configured(grammars=grammars)))


@grammar_app.command("list")
def list_grammars(grammars: Grammars = None) -> None:
    """List each grammar's name, spine, parent and origin."""
    from humc.cli.grammar import run_list

    raise typer.Exit(run_list(configured(grammars=grammars)))


@grammar_app.command()
def show(name: Annotated[str, typer.Argument(metavar="NAME|FILE.peg")], grammars: Grammars = None) -> None:
    """Show a grammar's rules, with all that it inherits."""
    from humc.cli.grammar import run_show

    raise typer.Exit(run_show(name, configured(grammars=grammars)))


@grammar_app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME")],
    extends: Annotated[
        str | None,
        typer.Option(metavar="BASE", help="The grammar to build on: pitched for a new pitch notation."),
    ] = None,
    grammars: Grammars = None,
) -> None:
    """Write NAME.peg, a commented grammar to start from."""
    from humc.cli.grammar import run_new

    raise typer.Exit(run_new(name, extends, configured(grammars=grammars)))


@grammar_app.command()
def test(
    names: Annotated[list[str] | None, typer.Argument(metavar="NAME|FILE.peg", help="Default: all.")] = None,
    grammars: Grammars = None,
) -> None:
    """Run a grammar's examples, and look for the classic PEG mistakes."""
    from humc.cli.grammar import run_test

    raise typer.Exit(run_test(names or [], configured(grammars=grammars)))
