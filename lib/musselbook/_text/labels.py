"""Labels with a little mathematics, as runs of text, so that none needs MathJax or is markup."""

import re
import unicodedata

from musselbook._support.errors import InputError

_SCRIPT = re.compile(r"([_^])(?:\{([^}]*)\}|(.))|([A-Za-zα-ω]\u0304?)|(.)")


def runs(label: str) -> list[tuple[str, str]]:
    """(tag, text) pairs. Between dollars, Greek letters, bars and scripts are understood."""
    result = []
    for index, piece in enumerate(" ".join(label.split()).split("$")):
        if index % 2 == 0:
            result.append(("", piece))
            continue
        piece = re.sub(r"\\(?!bar\b)([A-Za-z]+)", _greek, piece)
        piece = re.sub(r"\\bar\s*\{?(\w)\}?", "\\1\u0304", piece)
        for script, group, single, letter, other in _SCRIPT.findall(piece):
            if script:
                result.append(("sub" if script == "_" else "sup", group or single))
            else:
                result.append(("i", letter) if letter else ("", other))
    return [run for run in result if run[1]]


def _greek(command: re.Match[str]) -> str:
    name = command[1].replace("ambda", "amda")  # Unicode's spelling
    try:
        return unicodedata.lookup(f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name}")
    except KeyError:
        raise InputError(f"an explorer's label cannot show {command[0]}") from None
