"""Keeps the password of a tracking URI in the environment, and out of everything that is written."""

import os
import re
from collections.abc import Iterable
from urllib.parse import unquote

VARIABLE = "MLFLOW_TRACKING_URI"
MASK = "***"

# Greedy up to the last @, since people leave @, / and spaces in a password unescaped.
_BEFORE_HOST = re.compile(r"(\w\w:/{1,2}[^:/\s]*:)(.+)(?=@)")
_IN_QUERY = re.compile(r"([?&;](?:password|passwd|pwd|token)=)([^&;\s'\"]+)", re.IGNORECASE)
_URI = re.compile(r"[A-Za-z][\w+.-]*:/.*", re.DOTALL)


def redact(text: str) -> str:
    """`text` with a mask for the password of any URI in it."""
    return _IN_QUERY.sub(rf"\1{MASK}", _BEFORE_HOST.sub(rf"\1{MASK}", text))


def scrub(text: str, uri: str) -> str:
    """Redacts a library's message about `uri`, which may quote the password apart from the rest."""
    for pattern in (_BEFORE_HOST, _IN_QUERY):
        for _, password in pattern.findall(uri):
            text = text.replace(password, MASK).replace(unquote(password), MASK)
    return redact(text)


def reveal(uri: str) -> str:
    """The URI to connect to: a masked password is taken from the environment, or else left out."""
    if MASK not in uri:
        return uri
    whole = os.environ.get(VARIABLE, "").strip()
    if MASK not in whole and redact(whole).rstrip("/") == uri.rstrip("/"):
        return whole
    # A server then reads MLFLOW_TRACKING_USERNAME and _PASSWORD, and a database its driver's settings.
    user = "" if uri.startswith("http") else r"\1@"
    return re.sub(rf"(?<=://)([^:/]*):{re.escape(MASK)}@", user, uri)


def hide_password(arguments: Iterable[str]) -> list[str]:
    """Masks a password on the command line and moves it to the environment, which workers inherit.

    Hydra copies its arguments into logs, YAML files and the pickles of its launchers.
    """
    hidden = []
    for argument in arguments:
        if redact(argument) != argument and (found := _URI.search(argument)):
            before, uri = argument[: found.start()], found[0]
            quote = before[-1:] if before.endswith(("'", '"')) else ""
            uri = uri.removesuffix(quote)
            if MASK not in uri:
                os.environ[VARIABLE] = uri
            argument = f"{before}{redact(uri)}{quote}"
        hidden.append(argument)
    return hidden
