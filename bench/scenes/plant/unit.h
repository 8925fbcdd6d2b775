#pragma once

#include "bench/scenes/part.h"

namespace gangway::bench {

/// By the name of each discipline.
using Unit = std::map<std::string, Discipline>;

/// One building full of equipment, with a corner at the origin. Its number, from 1, seeds all that is random in it.
Unit buildUnit(int number, int floors);

}  // namespace gangway::bench
