#pragma once

namespace emulator {

/// A stack of its own, on which `body` runs for ever. Only one fiber runs at a time.
class Fiber {
 public:
  explicit Fiber(void (*body)()) noexcept : body_(body) {}

  /// From the host: runs the fiber until it yields.
  void resume();
  /// From the fiber.
  void yield();

 private:
  static void enter();

  void (*body_)();
  void* stack_ = nullptr;
  void* place_[5]{};
};

}  // namespace emulator
