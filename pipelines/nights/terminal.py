"""Messages for whoever reads the terminal, the journal or cron's mail."""
import sys

PREFIX = "overnight: "


def say(text: str) -> None:
    """One line, in which no name can act as a control sequence."""
    shown = "".join(sign if sign.isprintable() else repr(sign)[1:-1] for sign in text)
    sys.stderr.write(f"{PREFIX}{shown}\n")
