#include "libpage/failed_reads.h"

namespace gangway::paging {

using Clock = Backoff::Clock;

void FailedReads::noteFailure(Key key, bool needed, const ReadFailure& failure) {
  Record& record = records_[key];
  record.backoff.noteFailure();
  record.message = failure.what();
  record.renewed = false;
  if (needed && !outageSince_) outageSince_ = Clock::now();
  if (needed && !record.since) record.since = outageSince_;
  if (record.since && record.backoff.exhausted(*record.since)) record.givenUp = Clock::now();
}

void FailedReads::noteSuccess(Key key) {
  records_.erase(key);
  outageSince_.reset();
}

void FailedReads::renew(Renewal when) {
  for (auto& [key, record] : records_) {
    if (record.givenUp && (when == Renewal::kNow || Clock::now() - *record.givenUp >= kRestAfterGivingUp))
      record.renewed = true;
  }
}

const FailedReads::Record* FailedReads::find(Key key) const {
  const auto found = records_.find(key);
  return found == records_.end() ? nullptr : &found->second;
}

bool FailedReads::givenUp(Key key) const {
  const Record* record = find(key);
  return record != nullptr && record->givenUp && !record->renewed;
}

Clock::time_point FailedReads::nextTry(Key key) const {
  const Record* record = find(key);
  return record == nullptr || record->renewed ? Clock::time_point() : record->backoff.nextTry();
}

std::optional<std::string> FailedReads::complaint(Key key) const {
  const Record* record = find(key);
  if (record == nullptr || record->backoff.failures() < Backoff::kLeastTries) return std::nullopt;
  return record->message;
}

}  // namespace gangway::paging
