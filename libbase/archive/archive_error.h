#pragma once

#include <string>
#include <utility>

#include "libbase/bytes.h"

namespace gangway::inline base {

/// A fault of an archive, as opposed to one of the disk that it is unpacked to. The message is the cause.
struct ArchiveError : MalformedData {
  ArchiveError(const std::string& cause, std::string whatToDo) : MalformedData(cause), remedy(std::move(whatToDo)) {}

  [[nodiscard]] std::string causeAndRemedy() const { return what() + ("; " + remedy); }

  std::string remedy;
};

}  // namespace gangway::inline base
