#pragma once

#include <algorithm>
#include <vector>

#include "libbase/spill/scratch_file.h"
#include "libquery/diff/scratch_room.h"

namespace gangway::query {

/// Sorts any number of plain records by their `<`, in bounded memory: `add` them all, `sort`, then `take` them all.
template <class Record>
class Sorter {
 public:
  explicit Sorter(const ScratchRoom& room)
      : capacity_(std::max<std::size_t>(room.memoryBytes / sizeof(Record), 2)), spilled_(room.stem) {}

  void add(const Record& record) {
    if (filling_.size() == capacity_) spill();
    filling_.push_back(record);
  }

  void sort() {
    if (runs_.empty()) {
      std::sort(filling_.begin(), filling_.end());
      if (!filling_.empty()) runs_.push_back({.loaded = std::move(filling_)});
      return;
    }
    spill();
    filling_.shrink_to_fit();
    recordsPerRead_ = std::max<std::size_t>(capacity_ / runs_.size(), 1);
    for (Run& run : runs_) load(run);
    std::make_heap(runs_.begin(), runs_.end(), later);
  }

  /// The least record that is left, or null.
  [[nodiscard]] const Record* peek() const { return runs_.empty() ? nullptr : &runs_.front().head(); }

  Record take() {
    std::pop_heap(runs_.begin(), runs_.end(), later);
    Run& run = runs_.back();
    const Record record = run.head();
    if (++run.next == run.loaded.size()) load(run);
    if (run.loaded.empty()) {
      runs_.pop_back();
    } else {
      std::push_heap(runs_.begin(), runs_.end(), later);
    }
    return record;
  }

 private:
  struct Run {
    std::uint64_t offsetBytes = 0;
    std::size_t unread = 0;
    std::vector<Record> loaded;
    std::size_t next = 0;

    [[nodiscard]] const Record& head() const { return loaded[next]; }
  };

  static bool later(const Run& a, const Run& b) { return b.head() < a.head(); }

  void spill() {
    std::sort(filling_.begin(), filling_.end());
    runs_.push_back(
        {.offsetBytes = spilled_.append(std::as_bytes(std::span(filling_))).offsetBytes, .unread = filling_.size()});
    filling_.clear();
  }

  void load(Run& run) {
    run.loaded.resize(std::min(run.unread, recordsPerRead_));
    run.next = 0;
    if (run.loaded.empty()) return;
    spilled_.read(run.offsetBytes, std::as_writable_bytes(std::span(run.loaded)));
    run.offsetBytes += run.loaded.size() * sizeof(Record);
    run.unread -= run.loaded.size();
  }

  std::size_t capacity_;
  std::size_t recordsPerRead_ = 0;
  std::vector<Record> filling_;
  ScratchFile spilled_;
  /// After `sort`, a heap of those that are not used up.
  std::vector<Run> runs_;
};

}  // namespace gangway::query
