#pragma once

#include <algorithm>
#include <bit>
#include <cassert>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "libbase/file.h"

namespace gangway::inline base {

/// A table that grows at its end and is read anywhere, in bounded memory: pages that do not fit go to a file.
/// The file is read, never mapped, because mapped pages count as resident memory. A small table never touches the disk.
/// Pages are small, so that a user whose indices jump about pays little for each miss.
template <class Row, std::size_t kAboutPageBytes = 16384>
class SpillTable {
  static_assert(std::is_trivially_copyable_v<Row>);

 public:
  /// `file` is created if it is needed. The table holds at most `budgetBytes` of rows in memory.
  SpillTable(std::filesystem::path file, std::size_t budgetBytes)
      : path_(std::move(file)), slotMask_(std::bit_floor(std::max<std::size_t>(budgetBytes / kPageBytes, 1)) - 1) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Gives an empty table `count` rows that are on disk already, in another form. `fetch` is asked for those from
  /// `first` on whenever they are needed. Nothing may be appended afterwards.
  void drawOn(std::uint64_t count, std::function<void(std::uint64_t first, std::span<Row>)> fetch) {
    assert(size_ == 0);
    size_ = count;
    fetch_ = std::move(fetch);
  }

  void append(const Row& row) {
    Slot& slot = slotOf(size_ / kPageRows);
    slot.rows[size_++ % kPageRows] = row;
    slot.unsaved = true;
  }

  void append(std::span<const Row> rows) {
    while (!rows.empty()) {
      const std::size_t count = std::min(rows.size(), kPageRows - size_ % kPageRows);
      Slot& slot = slotOf(size_ / kPageRows);
      std::copy_n(rows.begin(), count, &slot.rows[size_ % kPageRows]);
      slot.unsaved = true;
      size_ += count;
      rows = rows.subspan(count);
    }
  }

  /// `index` is less than `size()`.
  [[nodiscard]] Row at(std::uint64_t index) { return slotOf(index / kPageRows).rows[index % kPageRows]; }

  /// The same, to be changed. The reference lasts until the next call.
  [[nodiscard]] Row& edit(std::uint64_t index) {
    assert(index < size_ && !fetch_);
    Slot& slot = slotOf(index / kPageRows);
    slot.unsaved = true;
    return slot.rows[index % kPageRows];
  }

  void read(std::uint64_t first, std::span<Row> rows) {
    assert(first + rows.size() <= size_);
    while (!rows.empty()) {
      const std::size_t count = std::min(rows.size(), kPageRows - first % kPageRows);
      std::copy_n(&slotOf(first / kPageRows).rows[first % kPageRows], count, rows.begin());
      first += count;
      rows = rows.subspan(count);
    }
  }

 private:
  static constexpr std::size_t kPageRows = std::bit_floor(kAboutPageBytes / sizeof(Row));
  static constexpr std::size_t kPageBytes = kPageRows * sizeof(Row);
  static constexpr std::uint64_t kNoPage = UINT64_MAX;

  struct Slot {
    std::uint64_t page = kNoPage;
    bool unsaved = false;
    std::unique_ptr<Row[]> rows;
  };

  /// A page has only one slot that it may use, so a hit costs one comparison.
  Slot& slotOf(std::uint64_t page) {
    const std::size_t place = page & slotMask_;
    if (place >= slots_.size() || slots_[place].page != page) load(page, place);
    return slots_[place];
  }

  [[gnu::noinline]] void load(std::uint64_t page, std::size_t place) {
    if (place >= slots_.size()) slots_.resize(place + 1);
    Slot& slot = slots_[place];
    if (!slot.rows) slot.rows = std::make_unique<Row[]>(kPageRows);
    const std::span bytes = std::as_writable_bytes(std::span(slot.rows.get(), kPageRows));
    if (slot.unsaved) file().write(slot.page * kPageBytes, bytes);
    const std::uint64_t first = page * kPageRows;
    if (fetch_) {
      fetch_(first, {slot.rows.get(), std::min<std::uint64_t>(kPageRows, size_ - first)});
    } else if (first < size_) {
      file().read(page * kPageBytes, bytes);
    }
    slot.page = page;
    slot.unsaved = false;
  }

  const File& file() { return file_ ? *file_ : file_.emplace(File::createUnnamed(path_)); }

  std::filesystem::path path_;
  std::optional<File> file_;
  std::function<void(std::uint64_t, std::span<Row>)> fetch_;
  std::size_t slotMask_;
  std::vector<Slot> slots_;
  std::uint64_t size_ = 0;
};

}  // namespace gangway::inline base
