// Work without the interpreter's lock, which survives the interpreter's exit.
//
// Python ends a daemon thread by unwinding its stack as it asks for the lock, and C++ can't unwind
// through a parallel region. So an exit hook ends such work first, and waits for it.
#pragma once

#include <pybind11/pybind11.h>

namespace quboswarm::bindings {

class Unlocked {
 public:
  Unlocked();
  ~Unlocked();
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;

 private:
  PyThreadState* state_;
};

/// With the lock held. Raises SystemExit, which ends a thread in silence, if another thread is
/// shutting the interpreter down.
void leave_if_exiting();

void register_exit_hook();

}  // namespace quboswarm::bindings
