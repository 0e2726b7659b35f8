// ucontext only starts a fiber. Its switch makes a system call, which millions of emulated
// threads can't afford, so the compiler's bare jumps do the rest.
#include "fiber.hpp"

#include <sanitizer/common_interface_defs.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "internal.hpp"

namespace emulator {
namespace {

constexpr std::size_t kStackBytes = std::size_t{256} << 10;

Fiber* starting = nullptr;
void* host_place[5];
const void* host_stack = nullptr;
std::size_t host_stack_bytes = 0;

/// The compiler forbids a jump in the function that marked the place.
[[gnu::noinline]] void jump(void** place) { __builtin_longjmp(place, 1); }

[[gnu::noinline]] void start(void* stack, void (*enter)()) {
  ucontext_t context;
  getcontext(&context);
  context.uc_stack = {.ss_sp = stack, .ss_flags = 0, .ss_size = kStackBytes};
  context.uc_link = nullptr;
  makecontext(&context, enter, 0);
  setcontext(&context);
}

}  // namespace

void Fiber::enter() {
  __sanitizer_finish_switch_fiber(nullptr, &host_stack, &host_stack_bytes);
  starting->body_();
}

void Fiber::resume() {
  void* fake_stack = nullptr;
  if (__builtin_setjmp(host_place) == 0) {
    const bool fresh = stack_ == nullptr;
    if (fresh) {
      stack_ =
          mmap(nullptr, kStackBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      require(stack_ != MAP_FAILED, "no memory for a fiber");
      starting = this;
    }
    __sanitizer_start_switch_fiber(&fake_stack, stack_, kStackBytes);
    if (fresh) start(stack_, enter);
    jump(place_);
  }
  __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
}

void Fiber::yield() {
  void* fake_stack = nullptr;
  if (__builtin_setjmp(place_) == 0) {
    __sanitizer_start_switch_fiber(&fake_stack, host_stack, host_stack_bytes);
    jump(host_place);
  }
  __sanitizer_finish_switch_fiber(fake_stack, &host_stack, &host_stack_bytes);
}

}  // namespace emulator
