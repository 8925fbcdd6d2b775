#pragma once

#include <random>
#include <string>

namespace gangway {

/// Changes a text in ways that changing its bytes seldom would: a number becomes an extreme one or another of the
/// text's, or a line is repeated, moved or dropped. False if it has nothing to change.
bool mutateText(std::string& text, std::minstd_rand& random);

}  // namespace gangway
