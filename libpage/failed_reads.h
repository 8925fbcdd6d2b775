#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <unordered_map>

#include "libbase/read_failure.h"

namespace gangway::paging {

/// When a pager asks again for what it could not read. What a frame needs is asked for until the Backoff is exhausted,
/// and is then given up, so that whoever waits can go on. `renew` gives it one more try, so nothing is lost for good.
class FailedReads {
 public:
  using Key = std::uint64_t;

  /// When to try again what was given up: at once, or once it has rested for kRestAfterGivingUp.
  enum class Renewal { kNow, kWhenRested };
  static constexpr std::chrono::milliseconds kRestAfterGivingUp{1000};

  /// Only a failure of what is `needed` uses up patience.
  void noteFailure(Key key, bool needed, const ReadFailure& failure);
  void noteSuccess(Key key);
  void renew(Renewal when);

  [[nodiscard]] bool givenUp(Key key) const;
  /// The soonest that it may be read.
  [[nodiscard]] Backoff::Clock::time_point nextTry(Key key) const;
  /// Why it is lacking, once it has failed too often for that to pass unmentioned.
  [[nodiscard]] std::optional<std::string> complaint(Key key) const;

 private:
  struct Record {
    Backoff backoff;
    /// When the trouble began, if it has been needed.
    std::optional<Backoff::Clock::time_point> since;
    std::optional<Backoff::Clock::time_point> givenUp;
    bool renewed = false;
    std::string message;
  };

  [[nodiscard]] const Record* find(Key key) const;

  std::unordered_map<Key, Record> records_;
  /// The first failure of a needed read since any read succeeded. While the whole disk is away, each chunk does not
  /// get a patience of its own.
  std::optional<Backoff::Clock::time_point> outageSince_;
};

}  // namespace gangway::paging
