#pragma once

#include <glad/gl.h>

#include <functional>
#include <optional>
#include <vector>

namespace gangway::stills {

/// While it lives, some of glad's functions go through it. Make it while no other pipe is at work.
class GlSpy {
 public:
  GlSpy() = default;
  GlSpy(const GlSpy&) = delete;
  GlSpy& operator=(const GlSpy&) = delete;
  ~GlSpy() {
    for (; !undos_.empty(); undos_.pop_back()) undos_.back()();
  }

  /// `stand` is given the real function, and then the call's arguments.
  template <auto& kFunction, class Stand>
  void replace(Stand stand) {
    static std::remove_reference_t<decltype(kFunction)> real;
    static std::optional<Stand> own;
    real = kFunction;
    own.emplace(stand);
    kFunction = [](auto... arguments) { return own.value()(real, arguments...); };
    undos_.emplace_back([] { kFunction = real; });
  }

  /// `note` is given the arguments of each call of any of these.
  template <auto&... kFunctions, class Note>
  void watch(Note note) {
    (replace<kFunctions>([note](auto real, auto... arguments) {
       note(arguments...);
       return real(arguments...);
     }),
     ...);
  }

 private:
  std::vector<std::function<void()>> undos_;
};

}  // namespace gangway::stills
