#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <nlohmann/json.hpp>

#include "formats/bytes.h"
#include "formats/camera.h"
#include "formats/file.h"
#include "formats/file_error.h"

namespace gangway {
namespace {

using nlohmann::json;

constexpr const char* kShape = R"(write it as {"fov": 60, "frames": [{"eye": [x,y,z], "target": [x,y,z]}]})";
constexpr std::uint64_t kMaxFileBytes = std::uint64_t{1} << 28;
constexpr double kMaxCoordinate = 1e15;

/// Windows tools save JSON as UTF-16. All that matters in a camera file is ASCII, so the rest may become `?`.
std::string narrowed(const std::string& bytes) {
  const bool little = bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[0] != 0 && bytes[1] == 0);
  const bool big = bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0 && bytes[1] != 0);
  const std::size_t width = little || big ? 2 : 1;
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  std::string text;
  for (std::size_t i = marked ? 2 : bytes.starts_with("\xEF\xBB\xBF") ? 3 : 0; i + width <= bytes.size(); i += width) {
    const auto low = static_cast<unsigned char>(bytes[big ? i + 1 : i]);
    const bool ascii = low < 0x80 && (width == 1 || bytes[big ? i : i + 1] == 0);
    text += ascii ? static_cast<char>(std::tolower(low)) : '?';
  }
  while (text.ends_with('\x1A')) text.pop_back();
  return text;
}

glm::dvec3 pointAt(const json& frame, const char* key) {
  const auto found = frame.find(key);
  const auto isCoordinate = [](const json& value) {
    return value.is_number() && std::abs(value.get<double>()) < kMaxCoordinate;
  };
  if (found == frame.end() || !found->is_array() || found->size() != 3 ||
      !std::all_of(found->begin(), found->end(), isCoordinate)) {
    throw MalformedData(fmt::format("\"{}\" is not a list of three numbers", key));
  }
  return {(*found)[0].get<double>(), (*found)[1].get<double>(), (*found)[2].get<double>()};
}

double fovAt(const json& object, double otherwise) {
  const auto found = object.find("fov");
  if (found == object.end()) return otherwise;
  require(found->is_number() && found->get<double>() >= 0.01 && found->get<double>() <= 179,
          "\"fov\" is not a number of degrees from 0.01 to 179");
  return found->get<double>();
}

double orthoHeightAt(const json& object, double otherwise) {
  const auto found = object.find("ortho");
  if (found == object.end()) return otherwise;
  const double metres = found->is_number() ? found->get<double>() : -1;
  require(metres == 0 || (metres >= 1e-6 && metres < kMaxCoordinate),
          "\"ortho\" is neither 0 nor the picture's height in metres, from 0.000001 up");
  return metres;
}

Camera cameraOf(const json& frame, const Camera& defaults) {
  Camera camera{.eye = pointAt(frame, "eye"),
                .target = pointAt(frame, "target"),
                .fovDegrees = fovAt(frame, defaults.fovDegrees),
                .orthoHeightMetres = orthoHeightAt(frame, defaults.orthoHeightMetres)};
  if (frame.contains("up")) camera.up = pointAt(frame, "up");
  require(glm::distance(camera.eye, camera.target) > 0, R"("eye" and "target" are the same point)");
  require(glm::length(camera.up) > 0, "\"up\" is zero");
  return camera;
}

json listOf(const glm::dvec3& point) { return {point.x, point.y, point.z}; }

}  // namespace

std::vector<Camera> readCameras(const std::filesystem::path& file) {
  const File input = File::openToRead(file);
  if (input.sizeBytes() > kMaxFileBytes) throw FileError(file, "it is too large for a camera file", kShape);
  std::string bytes(input.sizeBytes(), '\0');
  input.read(0, std::as_writable_bytes(std::span(bytes)));
  std::vector<Camera> cameras;
  std::string place;
  try {
    const json document = json::parse(narrowed(bytes), nullptr, true, /*ignore_comments=*/true);
    const Camera defaults{.fovDegrees = fovAt(document, Camera{}.fovDegrees),
                          .orthoHeightMetres = orthoHeightAt(document, 0)};
    const auto frames = document.find("frames");
    require(frames != document.end() && frames->is_array() && !frames->empty(), "it has no list of \"frames\"");
    for (const json& frame : *frames) {
      place = fmt::format("in frame {}, ", cameras.size());
      cameras.push_back(cameraOf(frame, defaults));
    }
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw FileError(file, fmt::format("it is not JSON ({})", message.substr(message.find(' ') + 1)), kShape);
  } catch (const MalformedData& fault) {
    throw FileError(file, place + fault.what(), kShape);
  }
  return cameras;
}

void writeCameras(const std::filesystem::path& file, std::span<const Camera> cameras) {
  const double fovDegrees = cameras.empty() ? Camera{}.fovDegrees : cameras.front().fovDegrees;
  std::string text = fmt::format(R"({{"fov": {}, "frames": [)", fovDegrees);
  for (const Camera& camera : cameras) {
    json frame{{"eye", listOf(camera.eye)}, {"target", listOf(camera.target)}};
    if (camera.up != Camera{}.up) frame["up"] = listOf(camera.up);
    if (camera.fovDegrees != fovDegrees) frame["fov"] = camera.fovDegrees;
    if (camera.orthographic()) frame["ortho"] = camera.orthoHeightMetres;
    text += (&camera == cameras.data() ? "\n" : ",\n") + frame.dump();
  }
  writeFileAtomically(file, text + "\n]}\n");
}

}  // namespace gangway
