#pragma once

#include <array>
#include <utility>

namespace gangway {

/// Owns a file descriptor, or none.
class Descriptor {
 public:
  Descriptor() = default;
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor() { close(); }

  [[nodiscard]] int number() const { return number_; }
  void close();

 private:
  int number_ = -1;
};

/// Two joined local sockets of a type such as SOCK_STREAM, which no program inherits. Throws std::system_error.
[[nodiscard]] std::array<Descriptor, 2> socketPair(int type);
/// The ends of a pipe, the one for reading first. The same holds for them.
[[nodiscard]] std::array<Descriptor, 2> pipeEnds();

}  // namespace gangway
