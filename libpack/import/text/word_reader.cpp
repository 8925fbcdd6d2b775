#include "libpack/import/text/word_reader.h"

namespace gangway::packing {

bool WordReader::extend() {
  const std::size_t taken = rest_.data() - text_.window().data();
  const std::size_t oldSize = rest_.size();
  text_.consume(taken);
  passedBytes_ += taken;
  while (text_.extend()) {
    rest_ = text_.window();
    while (!rest_.empty() && !isSpace(rest_.back())) rest_.remove_suffix(1);
    if (rest_.size() > oldSize) return true;
  }
  rest_ = text_.window();
  endsInsideWord_ = endsInsideWord_ || rest_.size() > oldSize;
  return rest_.size() > oldSize;
}

bool WordReader::refill() {
  while (rest_.empty() && extend()) skipSpaces(rest_);
  return !rest_.empty();
}

std::string_view WordReader::peekLine() {
  constexpr std::size_t kMaxBytes = 4096;
  while (rest_.size() < kMaxBytes && rest_.find('\n') == std::string_view::npos && extend()) {
  }
  const std::string_view start = rest_.substr(0, kMaxBytes);
  return start.substr(0, start.find('\n'));
}

void WordReader::skipLine() {
  std::size_t end = rest_.find('\n');
  for (; end == std::string_view::npos; end = rest_.find('\n')) {
    rest_.remove_prefix(rest_.size());
    if (!extend()) return;
  }
  rest_.remove_prefix(end + 1);
}

std::string WordReader::place() const {
  std::uint64_t remaining = passedBytes_ + (rest_.data() - text_.window().data());
  std::uint64_t line = 1;
  for (TextBuffer again(text_.path(), text_.decoder()); remaining > 0 && again.extend();
       again.consume(again.window().size())) {
    const std::string_view passed = again.window().substr(0, remaining);
    line += std::ranges::count(passed, '\n');
    remaining -= passed.size();
  }
  return "line " + std::to_string(line);
}

}  // namespace gangway::packing
