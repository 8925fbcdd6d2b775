#include "libpack/import/mesh/gltf/accessor.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <numeric>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing::gltf {
namespace {

/// Reading through a gap of this size costs about as much as starting another read.
constexpr std::uint64_t kMaxGapBytes = 4096;
constexpr std::uint64_t kMaxReadBytes = 1 << 16;
/// An accessor without a buffer view has no bytes that would limit its count.
constexpr std::uint64_t kMaxUnbackedCount = 1 << 24;

/// Calls `use` with a zero of the C++ type that `type` names.
template <class Use>
auto withType(ComponentType type, Use use) {
  switch (type) {
    case ComponentType::kInt8:
      return use(std::int8_t{});
    case ComponentType::kUint8:
      return use(std::uint8_t{});
    case ComponentType::kInt16:
      return use(std::int16_t{});
    case ComponentType::kUint16:
      return use(std::uint16_t{});
    case ComponentType::kUint32:
      return use(std::uint32_t{});
    case ComponentType::kFloat:
      break;
  }
  return use(float{});
}

std::uint64_t elementBytes(const Elements& elements) {
  return withType(elements.type, [](auto zero) { return sizeof(zero); }) * elements.components;
}

bool areIndices(const Elements& elements) {
  using enum ComponentType;
  return elements.components == 1 && (elements.type == kUint8 || elements.type == kUint16 || elements.type == kUint32);
}

/// Gives `elements` their bytes.
Elements locate(Elements elements, Buffers& buffers, const ViewOffset& start, Index accessor) {
  const View view = buffers.view(start.view);
  const std::uint64_t size = elementBytes(elements);
  elements.strideBytes = view.strideBytes == 0 ? size : view.strideBytes;
  if (elements.count == 0) return elements;
  if (elements.strideBytes < size || !view.bytes.holds(start.offsetBytes, size) ||
      elements.count - 1 > (view.bytes.sizeBytes - start.offsetBytes - size) / elements.strideBytes) {
    throw BadContent(fmt::format("the {} elements of accessors[{}] do not fit in bufferViews[{}]", elements.count,
                                 accessor, start.view));
  }
  elements.bytes = view.bytes.slice(start.offsetBytes, view.bytes.sizeBytes - start.offsetBytes);
  return elements;
}

template <class Stored>
Stored load(const std::byte* bytes) {
  Stored stored{};
  std::memcpy(&stored, bytes, sizeof(stored));
  return stored;
}

template <class Stored, class Value>
void convert(const Elements& elements, const std::byte* bytes, Value& value) {
  if constexpr (std::is_integral_v<Value>) {
    // Whole numbers are asked only of indices, which are unsigned.
    if constexpr (std::is_unsigned_v<Stored>) value = load<Stored>(bytes);
  } else {
    for (int i = 0; i < Value::length(); ++i) {
      if (i == elements.components) break;
      double number = load<Stored>(bytes + i * sizeof(Stored));
      if (std::is_integral_v<Stored> && elements.normalized) {
        number = std::max(number / std::numeric_limits<Stored>::max(), -1.0);
      }
      value[i] = static_cast<typename Value::value_type>(number);
    }
  }
}

/// How many of the first rows are worth fetching with one read.
std::size_t runLength(std::span<const std::uint32_t> rows, std::uint64_t strideBytes) {
  const std::uint64_t lastRow = rows.front() + kMaxReadBytes / strideBytes;
  const std::uint64_t maxStep = kMaxGapBytes / strideBytes + 1;
  // Rows ascend, so if the last that could fit is where it would be without gaps, there are none to look for.
  const std::size_t most = std::min<std::uint64_t>(rows.size(), lastRow - rows.front() + 1);
  if (rows[most - 1] - rows.front() == most - 1) return most;
  std::size_t length = 1;
  while (length < rows.size() && rows[length] <= lastRow && rows[length] - rows[length - 1] <= maxStep) ++length;
  return length;
}

template <class Value>
void gather(const Elements& elements, std::span<const std::uint32_t> rows, std::span<Value> values) {
  if (!elements.bytes.file) return;
  const std::uint64_t stride = elements.strideBytes;
  std::vector<std::byte> bytes;
  while (!rows.empty()) {
    const std::size_t length = runLength(rows, stride);
    bytes.resize((rows[length - 1] - rows[0]) * stride + elementBytes(elements));
    elements.bytes.read(rows[0] * stride, bytes);
    withType(elements.type, [&]<class Stored>(Stored) {
      for (std::size_t i = 0; i < length; ++i)
        convert<Stored>(elements, &bytes[(rows[i] - rows[0]) * stride], values[i]);
    });
    rows = rows.subspan(length);
    values = values.subspan(length);
  }
}

/// The first place in ascending `indices` that holds `row` or more.
std::uint64_t lowerBound(const Elements& indices, std::uint32_t row) {
  std::uint32_t low = 0;
  auto high = static_cast<std::uint32_t>(indices.count);
  while (low < high) {
    const std::uint32_t middle = std::midpoint(low, high);
    std::uint32_t found = 0;
    gather(indices, {&middle, 1}, std::span(&found, 1));
    if (found < row) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

template <class Value>
void applySparse(const Elements& sparseRows, const Elements& sparseValues, std::span<const std::uint32_t> rows,
                 std::span<Value> values, const Value& blank) {
  constexpr std::uint64_t kStep = 4096;
  for (std::uint64_t first = lowerBound(sparseRows, rows.front()); first < sparseRows.count; first += kStep) {
    const std::vector<std::uint32_t> places = rowsFrom(first, std::min(kStep, sparseRows.count - first));
    std::vector<std::uint32_t> targets(places.size());
    std::vector<Value> replacements(places.size(), blank);
    gather(sparseRows, places, std::span(targets));
    gather(sparseValues, places, std::span(replacements));
    if (!std::ranges::is_sorted(targets)) throw BadContent("the indices of a sparse accessor do not ascend");
    for (std::size_t i = 0; i < targets.size(); ++i) {
      const auto found = std::ranges::lower_bound(rows, targets[i]);
      if (found == rows.end()) return;
      if (*found == targets[i]) values[found - rows.begin()] = replacements[i];
    }
  }
}

}  // namespace

Accessor::Accessor(Document& document, Buffers& buffers, Index index) {
  const AccessorDefinition definition = document.accessor(index);
  const Elements layout{.type = definition.type,
                        .components = definition.components,
                        .normalized = definition.normalized,
                        .count = definition.count};
  dense_ = definition.data ? locate(layout, buffers, *definition.data, index) : layout;
  const std::uint64_t maxCount = definition.data ? UINT32_MAX : kMaxUnbackedCount;
  if (definition.count > maxCount) {
    throw BadContent(fmt::format("accessors[{}] has more than the limit of {} elements", index, maxCount));
  }
  if (!definition.sparse) return;

  const Sparse& sparse = *definition.sparse;
  const Elements rows{.type = sparse.indexType, .count = sparse.count};
  if (!areIndices(rows) || sparse.count > definition.count) {
    throw BadContent(fmt::format("accessors[{}] has sparse indices of the wrong type or number", index));
  }
  Elements values = layout;
  values.count = sparse.count;
  sparse_ = {locate(rows, buffers, sparse.indices, index), locate(values, buffers, sparse.values, index)};
}

bool Accessor::holdsIndices() const { return areIndices(dense_); }

template <class Value>
std::vector<Value> Accessor::read(std::span<const std::uint32_t> rows, const Value& blank) const {
  Value zero = blank;
  convert<std::uint8_t>(dense_, std::array<std::byte, 4>{}.data(), zero);
  std::vector<Value> values(rows.size(), zero);
  gather(dense_, rows, std::span(values));
  if (sparse_ && !rows.empty()) applySparse(sparse_->rows, sparse_->values, rows, std::span(values), blank);
  return values;
}

template std::vector<std::uint32_t> Accessor::read(std::span<const std::uint32_t>, const std::uint32_t&) const;
template std::vector<glm::vec3> Accessor::read(std::span<const std::uint32_t>, const glm::vec3&) const;
template std::vector<glm::dvec3> Accessor::read(std::span<const std::uint32_t>, const glm::dvec3&) const;
template std::vector<glm::dvec4> Accessor::read(std::span<const std::uint32_t>, const glm::dvec4&) const;

std::vector<std::uint32_t> rowsFrom(std::uint64_t first, std::uint64_t count) {
  std::vector<std::uint32_t> rows(count);
  std::iota(rows.begin(), rows.end(), static_cast<std::uint32_t>(first));
  return rows;
}

}  // namespace gangway::packing::gltf
