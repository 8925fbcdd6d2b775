#pragma once

#include <assimp/Logger.hpp>
#include <filesystem>

#include "libpack/import/read_context.h"

namespace gangway::packing {

/// Assimp skips what it cannot read, and says so only in its log. This sorts its messages into losses and warnings.
class AssimpMessages : public Assimp::Logger {
 public:
  /// The context's log must outlive this.
  explicit AssimpMessages(const ReadContext& context)
      : file_(context.file), decoder_(context.decoder), log_(context.log) {}

  bool attachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }
  bool detachStream(Assimp::LogStream* /*stream*/, unsigned /*severity*/) override { return false; }

 private:
  void OnVerboseDebug(const char* /*message*/) override {}
  void OnDebug(const char* /*message*/) override {}
  void OnInfo(const char* /*message*/) override {}
  void OnWarn(const char* message) override;
  void OnError(const char* message) override;
  void lose(std::string_view message);

  std::filesystem::path file_;
  Decoder decoder_;
  ReadLog& log_;
  bool lookedForNurbs_ = false;
};

}  // namespace gangway::packing
