#include "libpack/job/find/vrml_references.h"

#include <set>

#include "libpack/import/process/source_format.h"
#include "libpack/import/process/unpack_limits.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/scan_text.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLongestTokenBytes = 4096;

/// Follows just enough of the syntax to find the URLs, in fixed memory. The reader, which holds the whole scene, is
/// left to a child process.
class InlineScanner {
 public:
  InlineScanner(fs::path file, const Decoder& decoder) : file_(std::move(file)), decoder_(decoder) {}

  /// `after` is some of the text that follows.
  void take(char letter, std::string_view after) {
    if (state_ == State::kComment) {
      if (letter == '\n' || letter == '\r') state_ = State::kPlain;
    } else if (state_ == State::kPlain) {
      takePlain(letter);
    } else if (state_ == State::kString && letter == '"') {
      endString();
    } else if (state_ == State::kString && letter == '\\') {
      state_ = State::kEscape;
    } else if (state_ == State::kEscape && letter == '"' && mayEndCharacter(token_, token_.size()) &&
               decoder_.usedCodePage() && endsString(after)) {
      add('\\');
      endString();
    } else {
      // Any other backslash parts folders.
      if (state_ == State::kEscape && letter != '"' && letter != '\\') add('\\');
      add(letter);
      state_ = State::kString;
    }
  }

  [[nodiscard]] std::vector<fs::path> found() const { return {found_.begin(), found_.end()}; }

 private:
  enum class State { kPlain, kComment, kString, kEscape };

  void add(char letter) {
    if (token_.size() < kLongestTokenBytes) token_ += letter;
  }

  void takePlain(char letter) {
    // Exporters put `#` in names.
    const bool startsComment = letter == '#' && token_.empty();
    if (!isSpace(letter) && !startsComment && std::string_view("{}[],\"").find(letter) == std::string_view::npos) {
      return add(letter);
    }
    if (!token_.empty()) afterKeyword_ = isKeyword(token_, "inline");
    token_.clear();
    if (letter == '{' || letter == '}') wantsUrl_ = letter == '{' && afterKeyword_;
    if (letter == '"') state_ = State::kString;
    if (startsComment) state_ = State::kComment;
  }

  /// A node's URLs are alternatives, of which the first that exists is read.
  void endString() {
    if (const std::optional<fs::path> target = wantsUrl_ ? findUri(file_, token_, decoder_) : std::nullopt) {
      if (formatByContent(readHead(*target)) == Format::kVrml) found_.insert(*target);
      wantsUrl_ = false;
    }
    token_.clear();
    state_ = State::kPlain;
  }

  fs::path file_;
  const Decoder& decoder_;
  State state_ = State::kPlain;
  std::string token_;
  bool afterKeyword_ = false;
  bool wantsUrl_ = false;
  std::set<fs::path> found_;
};

}  // namespace

std::vector<fs::path> vrmlReferences(const fs::path& file, const Decoder& decoder) {
  InlineScanner scanner(file, decoder);
  try {
    scanText(file, decoder, maxUnpackedBytes(fs::file_size(file)), [&](std::string_view piece) {
      for (std::size_t at = 0; at < piece.size(); ++at) scanner.take(piece[at], piece.substr(at + 1));
      return true;
    });
  } catch (const std::runtime_error&) {
    // The reader reports the fault when the file's turn comes.
    return {};
  }
  return scanner.found();
}

}  // namespace gangway::packing
