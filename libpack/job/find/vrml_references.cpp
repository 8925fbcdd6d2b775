#include "libpack/job/find/vrml_references.h"

#include <zlib.h>
#include <memory>
#include <set>

#include "libpack/import/process/source_format.h"
#include "libpack/import/process/unpack_limits.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/utf8.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kLongestTokenBytes = 4096;

/// Follows just enough of the syntax to find the URLs, in fixed memory. The reader, which holds the whole scene, is
/// left to a child process.
class InlineScanner {
 public:
  explicit InlineScanner(fs::path file) : file_(std::move(file)) {}

  void take(char letter) {
    if (state_ == State::kComment) {
      if (letter == '\n' || letter == '\r') state_ = State::kPlain;
    } else if (state_ == State::kPlain) {
      takePlain(letter);
    } else if (state_ == State::kString && letter == '"') {
      endString();
    } else if (state_ == State::kString && letter == '\\') {
      state_ = State::kEscape;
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
    if (const std::optional<fs::path> target = wantsUrl_ ? findUri(file_, toUtf8(token_)) : std::nullopt) {
      if (formatByContent(readHead(*target)) == Format::kVrml) found_.insert(*target);
      wantsUrl_ = false;
    }
    token_.clear();
    state_ = State::kPlain;
  }

  fs::path file_;
  State state_ = State::kPlain;
  std::string token_;
  bool afterKeyword_ = false;
  bool wantsUrl_ = false;
  std::set<fs::path> found_;
};

}  // namespace

std::vector<fs::path> vrmlReferences(const fs::path& file) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> input(gzopen(file.c_str(), "rbe"), gzclose);
  if (!input) return {};
  InlineScanner scanner(file);
  std::string piece(std::size_t{1} << 16, '\0');
  try {
    const std::uint64_t mostBytes = maxUnpackedBytes(fs::file_size(file));
    std::uint64_t doneBytes = 0;
    for (int count = 0; (count = gzread(input.get(), piece.data(), piece.size())) > 0;) {
      if ((doneBytes += count) > mostBytes) return {};
      for (const char letter : std::string_view(piece).substr(0, count)) {
        // Every other byte of UTF-16 is 0.
        if (letter != '\0') scanner.take(letter);
      }
    }
  } catch (const std::runtime_error&) {
    // The reader reports the fault when the file's turn comes.
    return {};
  }
  return scanner.found();
}

}  // namespace gangway::packing
