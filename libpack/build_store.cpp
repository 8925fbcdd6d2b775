#include "libpack/build_store.h"
