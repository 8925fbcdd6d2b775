// gangway's public interface: opening a store, listing its parts, and paging its geometry for a camera.
// It needs C++17, and neither OpenGL nor a display. docs/library.md is the manual.
//
// Later releases only add functions and types to this file. No struct gains, loses or reorders a member.
// Lengths are metres, in the store's frame: Z up, right-handed. Texts are UTF-8.

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace gangway::v1 {

/// The release of the library that is running, such as "1.0.0".
[[nodiscard]] std::string version();
/// The newest version of the store format that it reads.
[[nodiscard]] int storeFormatVersion();

/// A file cannot be read, is damaged, or is from a later release. The message names the file, the cause and the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  ~Error() override;
};

using Point = std::array<double, 3>;
/// sRGB red, green and blue, and straight alpha.
using Colour = std::array<std::uint8_t, 4>;

struct Box {
  Point min{};
  Point max{};
};

/// A file that was packed.
struct Source {
  std::string name;
  std::string format;
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  /// What it says of itself, such as its author.
  std::map<std::string, std::string> facts;
  /// Present if it could not be read for this cause, and is as an earlier pack had it.
  std::optional<std::string> staleCause;
};

/// Something that packing left out.
struct Omission {
  std::string source;
  /// Absent if the whole source was left out.
  std::optional<std::string> part;
  std::string cause;
};

/// One placed, named thing that a user can pick.
struct Part {
  /// It survives a new export of the source. `gangway parts` prints it as 16 hexadecimal digits.
  std::uint64_t id = 0;
  std::string name;
  /// The source's name, the ancestors' names and its own, joined by `/`. A `/` in a name is `\/`.
  std::string path;
  std::string source;
  /// That of most of its triangles.
  Colour colour{};
  std::uint64_t triangles = 0;
  /// Absent if none of its triangles is finite.
  std::optional<Box> bounds;
  /// Its own, and those of its ancestors.
  std::map<std::string, std::string> properties;
};

/// An open store. Copies share one open file, which stays readable if it is deleted or replaced. Any thread may call
/// any method.
class Store {
 public:
  /// Reads only the store's header and its list of sources. Throws Error.
  explicit Store(const std::filesystem::path& path);
  Store(const Store&) = default;
  Store& operator=(const Store&) = default;

  [[nodiscard]] std::uint64_t sizeBytes() const;
  /// How far packing may have moved a vertex.
  [[nodiscard]] double toleranceMetres() const;
  /// Absent if there is nothing to draw.
  [[nodiscard]] std::optional<Box> bounds() const;
  [[nodiscard]] std::uint64_t partCount() const;
  /// The sources' triangles as placed, degenerate ones included.
  [[nodiscard]] std::uint64_t triangleCount() const;
  [[nodiscard]] std::vector<Source> sources() const;
  [[nodiscard]] std::vector<Omission> omissions() const;

  /// Visits the parts in the order of their sources, without holding them all. Throws Error, or what `visit` throws.
  void forEachPart(const std::function<void(const Part&)>& visit) const;
  /// Visits only those that `gangway parts --find GLOB` lists.
  void forEachPart(const std::string& glob, const std::function<void(const Part&)>& visit) const;

 private:
  friend class Pager;
  struct State;
  std::shared_ptr<const State> state_;
};

struct Camera {
  Point eye{0, 0, 0};
  Point target{0, 1, 0};
  Point up{0, 0, 1};
  /// Vertical, from 0.01 to 179.
  double fovDegrees = 60;
  /// Above 0, the camera is orthographic, and the picture is this high.
  double orthoHeightMetres = 0;
};

/// A view from above that just holds `bounds` in a picture `aspect` times as wide as it is high.
/// Throws std::invalid_argument.
[[nodiscard]] Camera framing(const Box& bounds, double aspect = 1);
/// Reads a camera file, as `--path` takes it. Throws Error.
[[nodiscard]] std::vector<Camera> readCameras(const std::filesystem::path& path);

/// What decides the levels of detail.
struct View {
  Camera camera;
  int widthPixels = 1024;
  int heightPixels = 1024;
  /// The largest error allowed on screen. 0 gives the sources' own triangles.
  double errorPixels = 1;
};

/// Triangles, ready to upload. Both sides of each may be seen.
struct Mesh {
  /// Positions count from here, so that floats hold them however far the model is from the world's origin.
  Point origin{};
  /// These four have an entry for each vertex. A triangle's three vertices have one colour and one part.
  std::vector<std::array<float, 3>> positions;
  std::vector<std::array<float, 3>> normals;
  std::vector<Colour> colours;
  /// `Part::id`. Where a coarse level has merged several parts, it is that of one of them.
  std::vector<std::uint64_t> parts;
  /// Indices of vertices, anticlockwise from the side that the normals face.
  std::vector<std::array<std::uint32_t, 3>> triangles;
};

/// A piece of the model at one level of detail. It never changes, and any thread may call any method.
/// A copy stays valid after its pager has moved on or is destroyed. Until it is let go, it counts against the budget,
/// and can hold up loading.
class Node {
 public:
  Node(const Node&) = default;
  Node& operator=(const Node&) = default;

  /// Tells it from the store's other nodes, and is the same whenever it is paged in: a key for what you upload.
  [[nodiscard]] std::uint64_t id() const;
  [[nodiscard]] Box bounds() const;
  /// How far its surface may be from the sources', besides the store's tolerance.
  [[nodiscard]] double errorMetres() const;
  [[nodiscard]] std::size_t triangleCount() const;
  /// Makes a copy, which is yours and is outside the budget. It does not wait for the disk.
  [[nodiscard]] Mesh mesh() const;

 private:
  friend class Pager;
  struct State;
  explicit Node(std::shared_ptr<const State> state);
  std::shared_ptr<const State> state_;
};

/// How well a pager's nodes serve the view. If no flag is set, `errorPixels` is within the view's.
struct Quality {
  /// The largest error on screen of any of them.
  double errorPixels = 0;
  /// Finer ones are on their way, and a later call will have them.
  bool loading = false;
  /// Finer ones do not fit in the budget.
  bool starved = false;
  /// Finer ones are damaged, or reading them has failed for several seconds. `Pager::damage` says why. A later call
  /// tries again what is not damaged.
  bool damaged = false;
};

/// Keeps in memory the levels of detail that a view needs, within a budget, and reads them on threads of its own.
/// Use each pager on one thread at a time. Several may share a store.
class Pager {
 public:
  /// Reads the coarsest level, which is kept even if it does not fit. Throws Error.
  Pager(const Store& store, std::uint64_t budgetBytes);
  /// A pager that was moved from may only be assigned to or destroyed.
  Pager(Pager&& other) noexcept;
  Pager& operator=(Pager&& other) noexcept;
  ~Pager();

  /// For each frame of an interactive program: chooses from what is in memory, asks for what is lacking, and never
  /// waits for the disk. Throws std::invalid_argument if the view makes no sense.
  Quality update(const View& view);
  /// The same, but waits until nothing is loading.
  Quality load(const View& view);
  /// What the last of those calls chose, in no promised order. Together they show, once, all that is in the view's
  /// frustum, hidden or not. The next such call replaces the list.
  [[nodiscard]] const std::vector<Node>& nodes() const;

  /// What counts against the budget now, and the most that ever has.
  [[nodiscard]] std::uint64_t usedBytes() const;
  [[nodiscard]] std::uint64_t peakBytes() const;
  /// A message for each damaged chunk that has been met, and one for a failure to read that spoilt the last call.
  /// A coarser node stands in for each.
  [[nodiscard]] std::vector<std::string> damage() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gangway::v1
