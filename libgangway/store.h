#pragma once

#include "formats/store/store.h"
#include "gangway/gangway.h"

namespace gangway::v1 {

struct Store::State : gangway::Store {
  using gangway::Store::Store;
};

}  // namespace gangway::v1
