#include "simd/isa.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "base/text.hpp"

namespace quboswarm::cpu {

std::string_view name_of(Isa isa) {
  constexpr std::array kNames{"baseline", "avx2", "avx512"};
  return kNames[static_cast<std::size_t>(isa)];
}

std::vector<Isa> supported_isas() {
  std::vector isas{Isa::baseline};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2")) {
    isas.push_back(Isa::avx2);
    if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
      isas.push_back(Isa::avx512);
    }
  }
#endif
  return isas;
}

Isa chosen_isa() {
  static const auto isas = supported_isas();
  const char* const forced = std::getenv("QUBOSWARM_ISA");
  if (forced == nullptr || *forced == '\0') return isas.back();
  std::string names;
  for (const Isa isa : isas) {
    if (forced == name_of(isa)) return isa;
    names.append(names.empty() ? "" : ", ").append(name_of(isa));
  }
  throw std::runtime_error(text("QUBOSWARM_ISA is '", forced, "', but this CPU runs: ", names));
}

}  // namespace quboswarm::cpu
