#include "libpack/import/cad/load_module.h"

#include <dlfcn.h>

#include "libbase/file_error.h"

namespace gangway::packing {

const void* loadFromModule(const std::string& name, const char* symbol, const std::filesystem::path& source) {
  const std::filesystem::path prefix = std::filesystem::read_symlink("/proc/self/exe").parent_path().parent_path();
  void* module = dlopen((prefix / "lib" / "gangway" / (name + ".so")).c_str(), RTLD_LAZY | RTLD_LOCAL);
  const void* address = module != nullptr ? dlsym(module, symbol) : nullptr;
  if (address != nullptr) return address;
  throw MachineError(source, std::string("its reader cannot be loaded: ") + dlerror(),
                     "install gangway again, keeping the lib folder beside the bin folder");
}

}  // namespace gangway::packing
