#include "engines.hpp"

#include <iostream>

#include "cpu/mopso.hpp"
#include "cpu/movers.hpp"

namespace quboswarm::bench {

std::unique_ptr<MopsoBackend> Engine::make_mopso(SwarmShape shape, const Relaxation& q, int threads,
                                                 Stop& stop) const {
  if (kernels == nullptr) return cuda::make_mopso(gpu, shape, q, stop);
  return cpu::make_mopso(shape, cpu::batched_evaluation(q, *kernels), *kernels, threads, stop);
}

std::unique_ptr<MoverBackend> Engine::make_movers(const Landscape& landscape, Stop& stop,
                                                  const cuda::MoverLimits& limits) const {
  if (kernels == nullptr) return cuda::make_movers(gpu, landscape, stop, limits);
  return cpu::make_movers(landscape, *kernels);
}

std::vector<Engine> engines() {
  std::vector<Engine> all;
  for (const cpu::Kernels* kernels : cpu::supported_kernels()) {
    all.push_back({kernels->isa, kernels, -1});
  }
  int gpu = 0;
  for (const Device& device : cuda::devices()) {
    if (device.available) {
      all.push_back({device.name, nullptr, gpu});
    } else {
      // Or a GPU's owner could take a pass on the CPU for a pass on the GPU.
      std::cerr << device.name << " is left out: " << device.description << '\n';
    }
    ++gpu;
  }
  return all;
}

}  // namespace quboswarm::bench
