#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// A representation item that has surfaces.
struct BodyItem {
  Instance item;
  /// From the item to its product.
  glm::dmat4 placement{1};
  std::optional<Colour> colour;
  /// Whether it came through a mapped item, and so is likely to be used again.
  bool isShared = false;
};

[[nodiscard]] bool isSpace(const Instance& product);
[[nodiscard]] bool isOpening(const Instance& product);

/// Every product that has a representation, in the order of their ids. They are known by their attributes and not by
/// their types, so that those of any schema are found. One that cannot be parsed is logged as lost.
[[nodiscard]] std::vector<Instance> representedProducts(const ExchangeFile& file, ReadLog& log);

enum class BodyUse { kDraw, kCut };

/// The items of the representations that best show a product in three dimensions, with mapped items opened up.
/// Empty if it has only axes, outlines, boxes or text. Throws BadInstance.
[[nodiscard]] std::vector<BodyItem> bodyOf(const Instance& product, BodyUse use, const IfcModel& model);

}  // namespace gangway::packing
