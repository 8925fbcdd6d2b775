"""The sections, in the order of the page."""
from figures.sections import (approximate, card, cells, culling, frames, hiding, host, ifc, levels, pack, paging,
                              readers, repack, scale, truth, viewer, walk, web)

SECTIONS = {section.name: section for section in (
    walk.SECTION, frames.SECTION, truth.SECTION, levels.SECTION, pack.SECTION, readers.SECTION, ifc.SECTION,
    repack.SECTION, scale.SECTION, paging.SECTION, hiding.SECTION, viewer.SECTION, web.SECTION, culling.SECTION,
    host.SECTION, card.SECTION, approximate.SECTION, cells.SECTION)}
