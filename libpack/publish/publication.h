#pragma once

#include <functional>

#include "formats/store/stale_dates.h"

namespace gangway::packing {

/// What goes to the web viewer beside a store's chunks.
struct Publication {
  /// The store's file name, without folders.
  std::string name;
  /// The texts of a views file and of a clash list. Each is empty if there is none.
  std::string views;
  std::string clashes;
  /// The text of each joined table, by its name.
  std::map<std::string, std::string> tables;
  StaleDates staleDates;
  /// It holds only some parts of the model.
  bool selection = false;
  /// The view that the page opens on, or empty.
  std::string start;
};

/// A page of the web viewer with its publication, which lacks only the key that leads to the store: that is `key`, with
/// `value`. `addressOf` says where the page will find a text.
[[nodiscard]] std::string pageWith(std::string page, const Publication& publication, const std::string& key,
                                   std::string value, const std::function<std::string(const std::string&)>& addressOf);

}  // namespace gangway::packing
