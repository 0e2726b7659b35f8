#include "base/memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <iomanip>
#include <new>

#include "base/portable.hpp"
#include "base/text.hpp"

namespace quboswarm {

void* allocate_lines(std::size_t bytes) {
  // Huge pages spare most page faults, and the TLB misses of reading rows at random.
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kLineBytes;
  void* pointer = nullptr;
  if (posix_memalign(&pointer, alignment, bytes) != 0) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(pointer, bytes, MADV_HUGEPAGE);
#endif
  return pointer;
}

std::string format_bytes(double bytes) {
  constexpr std::array kUnits{"bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  std::size_t unit = 0;
  for (; bytes >= 1024 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return text(std::fixed, std::setprecision(unit == 0 ? 0 : 1), bytes, ' ', kUnits[unit]);
}

double usable_memory() {
  static const double usable = [] {
    double bytes =
        static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    for (const char* path :
         {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
      if (double limit = 0; std::ifstream(path) >> limit) bytes = std::min(bytes, limit);
    }
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
      if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
        bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
      }
    }
    return bytes;
  }();
  return usable;
}

}  // namespace quboswarm
