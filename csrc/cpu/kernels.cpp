#include "cpu/kernels.hpp"

#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/text.hpp"

namespace quboswarm::cpu {

namespace baseline {
extern const Kernels table;
}
#ifdef __x86_64__
namespace avx2 {
extern const Kernels table;
}
namespace avx512 {
extern const Kernels table;
}
#endif

std::vector<const Kernels*> supported_kernels() {
  std::vector tables{&baseline::table};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
    tables.push_back(&avx2::table);
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
      tables.push_back(&avx512::table);
    }
  }
#endif
  return tables;
}

const Kernels& kernels() {
  static const auto tables = supported_kernels();
  const char* const forced = std::getenv("QUBOSWARM_ISA");
  if (forced == nullptr || *forced == '\0') return *tables.back();
  std::string names;
  for (const Kernels* table : tables) {
    if (std::string_view(forced) == table->isa) return *table;
    names.append(names.empty() ? "" : ", ").append(table->isa);
  }
  throw std::runtime_error(text("QUBOSWARM_ISA is '", forced, "', but this CPU runs: ", names));
}

}  // namespace quboswarm::cpu
