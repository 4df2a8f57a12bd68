import click


@click.command("verify")
@click.argument("folder", metavar="DIR")
def command(folder: str) -> None:
    """Check that a dataset is complete and undamaged."""
    from screen._cli.messages import printable
    from screen._features.jobs.verification import verify
    from screen._runtime.errors import counted
    from screen._runtime.memory import size_text
    from screen._runtime.storage import without_secrets

    found = verify(folder)
    contents = f"{counted(found['rows'], 'row')} in {counted(found['parts'], 'part')}, {size_text(found['bytes'])}"
    click.echo(printable(f"{without_secrets(folder)} is complete and sound: {contents}."))
