"""Writes the figures page from the results."""
import textwrap

from figures.results import Batch, Results, Stamp
from figures.section import Section, table
from figures.sections import SECTIONS

LINE_CHARACTERS = 120

INTRODUCTION = """\
# Performance

`bench/measure` measures these figures and writes this page, so do not edit it by hand. It makes its own scenes, and
`bench/README.md` in the source says how to run it. Under each table is the machine, and the name of the section
that measures it again.

Times depend on the machine, and on a virtual one they move by a quarter from run to run. The programs in a table take
turns in one run, so compare times within a table and not between tables. llvmpipe is OpenGL in software: figures that
were drawn with it say nothing about a graphics card, where gangway also [culls in another way](#culling-modes).

Unless a table says otherwise, frames are 1024×1024 with default options, which allow an error of one pixel. They are
from `gangway bench --wait`, which starts with nothing loaded and holds each frame until it has all its detail. Memory
is the peak resident size of all of a program's processes together. Nothing under about 20 MiB can be told apart.

| Scene | What it is |
| --- | --- |
| The plant | A generated process plant of ten floors, 21,491 parts and 20.7 million triangles. Its walk has 240 \
cameras, of which the first 180 are indoors. |
| The flat plant | The same, with a mesh of its own for every part |
| The open plant | The plant without its floor slabs and walls, so that little is hidden |
| The large plant | Four such plants side by side, with 83 million triangles |
| The site | Fifty of them, with a billion triangles |
| The rings | 100,000 placements of a ring of 1,000 triangles, a metre apart. Its walk has 30 cameras. |

Any other scene is a real model, which is no part of the project."""


def wrapped(paragraph: str) -> str:
    return textwrap.fill(" ".join(paragraph.split()), LINE_CHARACTERS, break_long_words=False, break_on_hyphens=False)


def sentence_of(stamp: Stamp) -> str:
    return f"{f'on {stamp.date} ' if stamp.date else ''}with {stamp.build}, on {stamp.machine}."


def provenance(section: Section, batches: list[Batch]) -> str:
    first = batches[0].stamp
    others = [f'The rows of "{batch.model}" were measured {sentence_of(batch.stamp)}'
              for batch in batches if batch.stamp != first]
    return wrapped(" ".join([f"Section `{section.name}`, measured {sentence_of(first)}", *others]))


def page(results: Results) -> str:
    """A section that has never been measured is left out."""
    blocks = [INTRODUCTION]
    for section in SECTIONS.values():
        if batches := results.batches(section.name):
            blocks += [f"## {section.title}", section.method,
                       table(section.columns, (row for batch in batches for row in batch.rows)),
                       provenance(section, batches)]
    return "\n\n".join(blocks) + "\n"
