#include "cpu/bifurcation.hpp"

#include <algorithm>

#include "cpu/bifurcation_kernel.hpp"
#include "prepare/steering.hpp"

namespace quboswarm::cpu {
namespace {

Work work_of(const Landscape& landscape, double steps, double rows) {
  const double n = landscape.n;
  const double row =
      landscape.is_sparse() ? 8 + 1.2 * landscape.degree() : 4 + n * (n * n < 2e7 ? 0.035 : 0.09);
  return steps * (20 + 0.7 * n) + rows * row;
}

}  // namespace

Landing bifurcate(const Landscape& landscape, const Flight& flight, Isa isa, Halt& halt) {
  const Steering& steering = *flight.steering;
  const Matrix<std::int8_t>& couplings = steering.couplings;
  const std::size_t stride = steering.scale.size();
  Buffer<float> reals(3 * stride);
  Buffer<std::int32_t> wholes(4 * stride);
  Buffer<std::int16_t> short_sums(stride);
  const Effort effort = kernels_for<BifurcationKernel>(isa).run(
      {.n = landscape.n,
       .stride = stride,
       .couplings = couplings.values.data(),
       .starts = couplings.dense() ? nullptr : couplings.starts.data(),
       .columns = couplings.columns.data(),
       .largest_coupling = steering.largest_coupling,
       .scale = steering.scale.data(),
       .bias = steering.bias.data(),
       .key = random_key(flight.seed, 0, 0),
       .steps = flight.steps,
       .dt = flight.dt,
       .halt = halt,
       .positions = reals.data(),
       .momenta = &reals[stride],
       .springs = &reals[2 * stride],
       .levels = wholes.data(),
       .shifts = &wholes[stride],
       .changed = &wholes[2 * stride],
       .sums = &wholes[3 * stride],
       .short_sums = short_sums.data()});
  Landing landing{.found = {},
                  .work = work_of(landscape, static_cast<double>(effort.steps),
                                  static_cast<double>(effort.flips))};
  if (!effort.has_answer) return landing;
  Bits& x = landing.found.emplace_back(Candidate{0, Bits(landscape.n)}).x;
  std::transform(reals.begin(), reals.begin() + landscape.n, x.begin(),
                 [](float position) { return position > 0; });
  return landing;
}

Work bifurcation_work(const Landscape& landscape) {
  constexpr double kMoving = 0.2;
  return work_of(landscape, 1, kMoving * landscape.n);
}

}  // namespace quboswarm::cpu
