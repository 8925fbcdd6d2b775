#include "tests/fuzz/targets/target.h"

#include "libbase/file_error.h"

namespace gangway {

bool FuzzTarget::accepts(std::string_view input) const {
  try {
    run(input);
    return true;
  } catch (const FileError&) {
    return false;
  } catch (const MalformedData&) {
    return false;
  }
}

std::vector<FuzzTarget> allFuzzTargets() {
  std::vector<FuzzTarget> all;
  for (const auto& some : {storeTargets(), wireTargets(), documentTargets(), importTargets()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

}  // namespace gangway
