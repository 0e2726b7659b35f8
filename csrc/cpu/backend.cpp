#include "cpu/backend.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "cpu/bifurcation.hpp"
#include "cpu/mover_kernels.hpp"

namespace quboswarm::cpu {
namespace {

template <class Weight, class Gain>
class Backend final : public FlightBackend {
 public:
  Backend(const Landscape& landscape, const Coefficients<Weight, Gain>& numbers, Isa isa)
      : landscape_(landscape),
        numbers_(numbers),
        isa_(isa),
        kernels_(mover_kernels<Weight, Gain>(isa)),
        stride_(numbers.linear.size()),
        packed_(landscape.is_sparse()) {}

  Landing fly(const Flight& flight, Halt& halt) override {
    if (flight.kernel == Kernel::bifurcation) return bifurcate_and_quench(flight, halt);
    const std::size_t lanes = particles(flight.kernel);
    Bits x(lanes == 1 ? landscape_.n : 0);
    std::array<Energy, kPackLanes> energies;
    reserve(flight, lanes);
    const Effort effort =
        function_of(flight.kernel)(job_for(flight, x.data(), energies.data(), halt));
    Landing landing{.found = {}, .work = work(flight.kernel, effort)};
    if (!effort.has_answer) return landing;
    if (lanes == 1) {
      landing.found.push_back({energies[0], std::move(x)});
    } else {
      landing.found = best_lanes(energies, flight.wanted, halt);
    }
    return landing;
  }

  bool sample(const Chains& chains, std::int64_t first_read, std::span<std::uint8_t> states,
              Halt& halt) override {
    const std::size_t n = landscape_.n;
    const Flight none{.kernel = Kernel::anneal};
    const bool may_pack =
        !chains.rules.random_order && numbers_.has_sparse() && (packed_ || n <= kPackLanes);
    Energy energy = 0;
    for (std::size_t done = 0, reads = states.size() / n; done < reads;) {
      // A pack costs as much as a few single reads.
      constexpr std::size_t kFewestInPack = 4;
      const std::size_t count = may_pack && reads - done >= kFewestInPack
                                    ? std::min<std::size_t>(reads - done, kPackSize<Gain>)
                                    : 1;
      reserve(none, count > 1 ? kPackSize<Gain> : 1);
      const auto batch = states.subspan(done * n, count * n);
      const std::int64_t read = first_read + static_cast<std::int64_t>(done);
      Job<Weight, Gain> job = job_for(none, batch.data(), &energy, halt);
      // A few edges are quicker to add than a row.
      if (numbers_.has_sparse() && landscape_.degree() * kPackSize<Gain> < landscape_.n)
        job.rows = nullptr;
      if (!(count > 1 ? sample_pack(job, chains, read, batch)
                      : kernels_.sample_one(job, chains, read)))
        return false;
      done += count;
    }
    return true;
  }

  [[nodiscard]] Work step_work(Kernel kernel) const override {
    if (kernel == Kernel::bifurcation) return bifurcation_work(landscape_);
    constexpr std::int64_t kSteps = 1024;
    const auto flips = kernel == Kernel::tabu ? 0 : kSteps * landscape_.n / kVariablesPerFlip;
    return work(kernel, {kSteps, flips}) / kSteps;
  }

  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return packed_ && kernel == Kernel::anneal ? kPackSize<Gain> : 1;
  }

 private:
  Job<Weight, Gain> job_for(const Flight& flight, std::uint8_t* x, Energy* energies, Halt& halt) {
    return {.n = landscape_.n,
            .stride = stride_,
            .linear = numbers_.linear.data(),
            .rows = numbers_.has_dense() ? numbers_.dense.row(0) : nullptr,
            .starts = numbers_.sparse.starts.data(),
            .columns = numbers_.sparse.columns.data(),
            .weights = numbers_.sparse.values.data(),
            .flight = flight,
            .key = random_key(flight.seed, 0, 0),
            .start = flight.start != nullptr ? flight.start->data() : nullptr,
            .temperatures = flight.temperatures.data(),
            .stages = static_cast<std::int32_t>(flight.temperatures.size()),
            .halt = halt,
            .gains = gains_.data(),
            .table = table_.data(),
            .indices = indices_.data(),
            .x = x,
            .lanes = lanes_.data(),
            .energies = energies};
  }

  bool sample_pack(const Job<Weight, Gain>& job, const Chains& chains, std::int64_t first_read,
                   std::span<std::uint8_t> states) {
    const std::size_t n = landscape_.n;
    std::uint64_t* const lanes = lanes_.data();
    std::fill_n(lanes, n, 0);
    for (std::size_t lane = 0; lane < states.size() / n; ++lane) {
      for (std::size_t i = 0; i < n; ++i) lanes[i] |= std::uint64_t{states[lane * n + i]} << lane;
    }
    if (!kernels_.sample_pack(job, chains, first_read)) return false;
    for (std::size_t lane = 0; lane < states.size() / n; ++lane) {
      for (std::size_t i = 0; i < n; ++i) states[lane * n + i] = lanes[i] >> lane & 1;
    }
    return true;
  }

  Landing bifurcate_and_quench(const Flight& flight, Halt& halt) {
    Landing signs = bifurcate(landscape_, flight, isa_, halt);
    if (signs.found.empty()) return signs;
    Landing landing = fly({.kernel = Kernel::anneal, .steps = 0, .start = &signs.found[0].x}, halt);
    landing.work += signs.work;
    return landing;
  }

  [[nodiscard]] auto function_of(Kernel kernel) const {
    if (kernel == Kernel::anneal) return packed_ ? kernels_.anneal_pack : kernels_.anneal_one;
    return numbers_.has_dense() ? kernels_.tabu_dense : kernels_.tabu_sparse;
  }

  void reserve(const Flight& flight, std::size_t lanes) {
    const auto grow = [](auto& buffer, std::size_t size) {
      if (buffer.size() >= size) return;
      require_memory(static_cast<double>(size * sizeof buffer[0]), "a pack of particles");
      buffer.clear();
      buffer.resize(size);
    };
    grow(gains_, std::max<std::size_t>(lanes, 3) * stride_ + kPackLanes);
    const std::size_t blocks =
        (stride_ >> tabu_block_shift(landscape_.n)) + 2 * std::size_t{kPackLanes};
    grow(table_, flight.kernel == Kernel::anneal ? kNoiseSize : blocks);
    if (lanes > 1) grow(lanes_, stride_);
    if (flight.kernel == Kernel::tabu) grow(indices_, flight.tenure + stride_);
  }

  /// Fitted to the kernels on one AVX-512 core; `quboswarm-bench kernels` shows how well.
  [[nodiscard]] Work work(Kernel kernel, Effort effort) const {
    const auto n = static_cast<double>(landscape_.n);
    const auto steps = static_cast<double>(effort.steps);
    const auto flips = static_cast<double>(effort.flips);
    const double degree = landscape_.degree();
    // What a line costs grows as the data outgrows each cache.
    const auto line = [](double bytes) { return bytes < 8e5 ? 1 : bytes < 2e7 ? 2.5 : 6; };
    if (particles(kernel) > 1) {
      const double sweep = n * (4 + 0.9 * degree * line(n * kLineBytes));
      constexpr double kSweepsToLand = 10;
      return (steps + kSweepsToLand) * sweep;
    }
    const double fixed = 500 + 4 * n;
    if (!numbers_.has_dense()) {
      const double miss = line(n * 3 * sizeof(Gain));
      return fixed + flips * (10 + 2 * degree * miss) +
             steps * (60 + (degree + 2) * (8 + 2 * sizeof(Gain)) * miss + n * sizeof(Gain) / 8192);
    }
    const double lines = static_cast<double>(stride_) / kPackSize<Gain>;
    const double row = 20 + 1.3 * lines * line(n * n * sizeof(Weight));
    const double step = kernel == Kernel::tabu ? row + 20 + 1.7 * lines : 50 + 3 * lines;
    return fixed + flips * row + steps * step;
  }

  std::vector<Candidate> best_lanes(const std::array<Energy, kPackLanes>& energies,
                                    std::int32_t wanted, Halt& halt) const {
    std::array<std::int32_t, kPackSize<Gain>> order;
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, {}, [&](auto lane) { return std::pair(energies[lane], lane); });
    std::vector<Candidate> found;
    const std::size_t n = landscape_.n;
    for (const std::int32_t lane : std::span(order).first(std::min(wanted, kPackSize<Gain>))) {
      if (!found.empty() && halt.requested()) break;
      std::uint8_t* const x = found.emplace_back(Candidate{energies[lane], Bits(n)}).x.data();
      const std::uint64_t* const lanes = lanes_.data();
      for (std::size_t i = 0; i < n; ++i) x[i] = lanes[i] >> lane & 1;
    }
    return found;
  }

  const Landscape& landscape_;
  const Coefficients<Weight, Gain>& numbers_;
  Isa isa_;
  const MoverKernels<Weight, Gain>& kernels_;
  std::size_t stride_;
  bool packed_;
  Buffer<Gain> gains_, table_;
  Buffer<std::uint64_t> lanes_;
  Buffer<std::int32_t> indices_;
};

}  // namespace

std::unique_ptr<FlightBackend> make_backend(const Landscape& landscape, Isa isa) {
  return std::visit(
      [&]<class Weight, class Gain>(
          const Coefficients<Weight, Gain>& numbers) -> std::unique_ptr<FlightBackend> {
        return std::make_unique<Backend<Weight, Gain>>(landscape, numbers, isa);
      },
      landscape.coefficients);
}

}  // namespace quboswarm::cpu
