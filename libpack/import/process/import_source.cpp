#include "libpack/import/process/import_source.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <glm/matrix.hpp>
#include <new>
#include <system_error>

#include "formats/store/map_facts.h"
#include "libbase/file_error.h"
#include "libbase/text/decoding/decoder.h"
#include "libpack/import/cad/ifc/ifc_convert_program.h"
#include "libpack/import/float_grain.h"
#include "libpack/import/process/adjusting_sink.h"
#include "libpack/import/process/gunzip.h"
#include "libpack/import/process/read_format.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

bool hasItsOwnUpAxis(Format format) {
  constexpr std::array kStated{Format::kThreeMf, Format::kStep, Format::kIges, Format::kIfc,
                               Format::kRvm,     Format::kFbx,  Format::kDae};
  return std::ranges::find(kStated, format) != kStated.end();
}

bool waitsForIfcConvert(const ReadLog& log) {
  return std::ranges::any_of(log.lostParts, [](const ReadLog::LostPart& lost) { return blamesMachine(lost.cause); });
}

/// `path` from `folder` if it starts there, and otherwise as it is.
fs::path startingAt(const fs::path& path, const fs::path& folder) {
  const std::string prefix = folder / "";
  const std::string whole = path / "";
  return whole.starts_with(prefix) ? fs::path(whole.substr(prefix.size())) : path;
}

/// Reads one source, and keeps what is needed to put its messages into words that do not depend on where it lies.
class SourceImport {
 public:
  SourceImport(const ImportJob& job, const fs::path& folder) : job_(job), folder_(folder), plain_(job.file) {}

  void read(const std::function<void(std::uint64_t)>& onTriangles, ImportResult& result) {
    SearchLog::watch(job_.file);
    const fs::path scratch = scratchIn(folder_) / "reader";
    fs::create_directories(scratch);
    if (readHead(plain_).isGzip()) plain_ = gunzipSource(job_.file, plainFolder());
    const Format format = formatOf(plain_, readHead(plain_));
    ReadLog& log = result.log;
    log.format = nameOf(format);
    if (formatByName(plain_).value_or(format) != format) {
      log.warnings.push_back(fmt::format("it was read as {}, which it holds in spite of its name", log.format));
    }
    const ReadOptions options = readOptions();
    result.summary = spoolSource(
        spoolIn(folder_), job_.name, job_.build,
        [&](Sink& sink) {
          AdjustingSink adjusted(sink, adjustmentFor(format), onTriangles);
          readFormat(format, {.file = plain_,
                              .scratch = scratch,
                              .options = options,
                              .sink = adjusted,
                              .log = log,
                              .decoder = decoder_});
        },
        job_.memoryBytes);
    noteAdjustment(format, log);
    if (format == Format::kIfc) noteIfcFrame(log);
    if (format == Format::kIfc || format == Format::kRvm) noteWhatWasKept(log);
  }

  /// Call it last, however the reading ended.
  void noteInputs(ImportResult& result) const {
    result.isRepeatable =
        result.kind == ImportResult::Kind::kRead && !waitsForIfcConvert(result.log) && !job_.read.mapOnly;
    const auto add = [&](const fs::path& folder, const std::string& name) {
      const fs::path home = job_.file.parent_path();
      try {
        result.inputs.push_back(result.isRepeatable ? describeInput(home, folder, name, decoder_, {})
                                                    : locateInput(home, folder, name, decoder_));
        // A further change within one tick of the file system's clock would not show.
        if (result.inputs.back().changedNanoseconds >= startNanoseconds_) result.isRepeatable = false;
      } catch (const FileError&) {
        result.isRepeatable = false;
      }
    };
    const std::set<SearchLog::Search> searches = searches_.searches();
    add("", job_.file.filename());
    for (const auto& [folder, name] : searches) {
      // Beside an unpacked source stand links to its neighbours, and unpacked copies of them.
      const fs::path relative = startingAt(folder, plain_.parent_path());
      add(relative, name);
      if (plain_ != job_.file) add(relative, name + ".gz");
    }
    if (const std::vector<fs::path> changed = searches_.changedFiles(); !changed.empty()) {
      result.changedFile = decoder_.aside().decode(changed.front().filename().native());
      result.isRepeatable = false;
    }
  }

  void noteEncoding(ReadLog& log) const {
    // First, since only so many warnings are printed, and this may explain the others.
    if (const auto warning = decoder_.warning("some of its text")) log.warnings.insert(log.warnings.begin(), *warning);
  }

  /// The error without the source's own name, which every report gives.
  [[nodiscard]] std::string causeOf(const FileError& error) const {
    const auto isAbout = [&](const fs::path& file) {
      return error.what() == file.string() + ": " + error.causeAndRemedy();
    };
    return isAbout(plain_) || isAbout(job_.file) ? error.causeAndRemedy() : error.what();
  }

  /// As UTF-8, with the paths in it made relative.
  [[nodiscard]] std::string portable(std::string text) const {
    const fs::path scratch = scratchIn(folder_);
    for (const fs::path& folder : {scratch / "reader", plainFolder(), scratch, job_.file.parent_path()}) {
      if (folder == folder.root_path()) continue;
      for (const std::string& prefix : {folder.string() + "/", decoder_.aside().decode(folder.string()) + "/"}) {
        for (std::size_t at = 0; (at = text.find(prefix, at)) != std::string::npos;) text.erase(at, prefix.size());
      }
    }
    return decoder_.aside().decode(text);
  }

 private:
  [[nodiscard]] fs::path plainFolder() const { return (scratchIn(folder_) / "plain").concat(kUnpackedExtension); }

  [[nodiscard]] ReadOptions readOptions() const {
    ReadOptions options = job_.read;
    if (job_.adjustment.metresPerUnit) options.metresPerUnit = job_.adjustment.metresPerUnit;
    if (job_.adjustment.up) options.up = job_.adjustment.up;
    return options;
  }

  [[nodiscard]] Adjustment adjustmentFor(Format format) const {
    Adjustment adjustment = job_.adjustment;
    if (format == Format::kGltf) {
      // Its reader has taken it as metres with Y up, as the format prescribes.
      const glm::dmat4 undoConvention = glm::transpose(toStoreFrame(1, UpAxis::kY));
      adjustment.placement *=
          toStoreFrame(adjustment.metresPerUnit.value_or(1), adjustment.up.value_or(UpAxis::kY)) * undoConvention;
    }
    return adjustment;
  }

  void noteAdjustment(Format format, ReadLog& log) const {
    const Adjustment& asked = job_.adjustment;
    for (const auto& [key, value] : asked.facts) log.facts[key] = value;
    if (asked.metresPerUnit && format == Format::kGltf) log.metresPerUnit = *asked.metresPerUnit;
    if (asked.metresPerUnit && std::abs(log.metresPerUnit / *asked.metresPerUnit - 1) > 1e-6) {
      log.warnings.emplace_back(
          "it states its own unit, so the project's `units` was not used; to resize it, give `scale`");
    }
    if (std::abs(largestScaleOf(asked.placement) - 1) > 1e-6) log.unitIsAssumed = false;
    if (asked.up == UpAxis::kY && hasItsOwnUpAxis(format)) {
      log.warnings.emplace_back(
          "it has its own up axis, so the project's `up` was not used; to turn it, give `rotation`");
    }
  }

  /// Other tools give cameras in the IFC file's own coordinates.
  void noteIfcFrame(ReadLog& log) const {
    glm::dmat4 toStore = job_.adjustment.placement;
    const std::optional<MapConversion> map = MapConversion::describedBy(log.facts, "Map");
    if (map && job_.read.georeference) toStore *= map->placement();
    if (toStore == glm::dmat4(1)) return;
    std::string& numbers = log.facts[kModelToStoreFact];
    for (int i = 0; i < 12; ++i) numbers += fmt::format("{}{}", i > 0 ? ", " : "", toStore[i % 4][i / 4] + 0.0);
  }

  void noteWhatWasKept(ReadLog& log) const {
    const ReadOptions& read = job_.read;
    for (const auto& [kept, noun] : {std::pair(read.keepSpaces, "spaces"),
                                     {read.keepOpenings, "openings"},
                                     {read.keepInsulation, "insulation"},
                                     {read.keepObstructions, "obstructions"}}) {
      if (!kept) continue;
      std::string& nouns = log.facts[kKeptOnRequestFact];
      nouns += fmt::format("{}{}", nouns.empty() ? "" : ", ", noun);
    }
  }

  const ImportJob& job_;
  std::int64_t startNanoseconds_ = nanosecondsSince1970();
  SearchLog searches_;
  Decoder decoder_{job_.read.encoding};
  fs::path folder_;
  fs::path plain_;
};

bool isOutOfResources(const std::error_code& code) {
  return code == std::errc::no_space_on_device || code == std::errc::file_too_large ||
         code == std::errc::read_only_file_system || code == std::errc::resource_unavailable_try_again ||
         code.value() == EDQUOT;
}

}  // namespace

ImportResult importSource(const ImportJob& job, const fs::path& folder,
                          const std::function<void(std::uint64_t)>& onTriangles) {
  using Kind = ImportResult::Kind;
  SourceImport source(job, folder);
  ImportResult result;
  const auto fail = [&](Kind kind, const std::string& cause) {
    result.kind = kind;
    result.cause = kind == Kind::kUnreadable ? source.portable(cause) : cause;
  };
  const auto readerFailed = [&](std::string_view why) {
    fail(Kind::kUnreadable, fmt::format("its reader failed ({}); export it again, or in another format", why));
  };
  try {
    source.read(onTriangles, result);
  } catch (const MachineError& error) {
    fail(Kind::kCannotWork, error.what());
  } catch (const FileError& error) {
    fail(Kind::kUnreadable, source.causeOf(error));
  } catch (const std::bad_alloc&) {
    fail(Kind::kUnreadable, "reading it ran out of memory; export it in smaller pieces");
  } catch (const std::system_error& error) {
    isOutOfResources(error.code()) ? fail(Kind::kCannotWork, error.what()) : readerFailed(error.what());
  } catch (const std::exception& error) {
    readerFailed(error.what());
  }
  source.noteInputs(result);
  source.noteEncoding(result.log);
  for (std::string& warning : result.log.warnings) warning = source.portable(warning);
  for (ReadLog::LostPart& lost : result.log.lostParts) lost.cause = source.portable(lost.cause);
  return result;
}

}  // namespace gangway::packing
