#pragma once

#include <memory>

#include "formats/saved_view.h"

namespace gangway {

class GlContext;
class Renderer;
class Review;
class Store;

/// A Photographer that draws without a window. Use it on one thread, which has no other GL context.
class Snapshots {
 public:
  /// `store` must outlive it.
  explicit Snapshots(const Store& store);
  ~Snapshots();

  /// Throws std::runtime_error if the machine cannot draw.
  std::string operator()(const SavedView& view, const Review& review);

 private:
  const Store& store_;
  std::unique_ptr<GlContext> context_;
  std::unique_ptr<Renderer> renderer_;
};

}  // namespace gangway
