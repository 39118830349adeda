"""Add the file to each [text](#label) in the notebooks' prose, as Jupyter needs: `make links`."""

import re

from musselbook._support.sources import ROOT
from musselbook._text.links import for_jupyter
from musselbook.publish._execute import notebook_sources


def mended(name, source):
    """The source with its Markdown cells, which are its comments, in order."""
    prose = re.compile(r"(?m)(?:^#.*\n)+")
    return prose.sub(lambda lines: for_jupyter(lines[0], f"{name}.ipynb"), source)


if __name__ == "__main__":
    for name, path in notebook_sources(ROOT).items():
        source = path.read_text(encoding="utf-8")
        if (text := mended(name, source)) != source:
            path.write_text(text, encoding="utf-8")
            print("mended", name)
