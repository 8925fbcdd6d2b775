#include "libbase/byte_source.h"

#include "libbase/file.h"

namespace gangway::inline base {
namespace {

class FileSource final : public ByteSource {
 public:
  FileSource(File file, bool named) : file_(std::move(file)), named_(named) {}

  [[nodiscard]] const std::filesystem::path& name() const override { return file_.path(); }
  [[nodiscard]] std::uint64_t sizeBytes() const override { return file_.sizeBytes(); }
  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const override { file_.read(offsetBytes, bytes); }
  [[nodiscard]] std::unique_ptr<ByteSource> reopen() const override {
    return named_ ? openByteSource(name()) : nullptr;
  }

 private:
  File file_;
  bool named_;
};

}  // namespace

std::unique_ptr<ByteSource> openByteSource(const std::filesystem::path& file) {
  return std::make_unique<FileSource>(File::openToRead(file), true);
}

std::unique_ptr<ByteSource> byteSourceOf(const File& file) {
  return std::make_unique<FileSource>(file.duplicate(), false);
}

}  // namespace gangway::inline base
