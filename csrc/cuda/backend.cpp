// The default search's swarm on a GPU. This file owns the memory and the order of the launches.
#include <algorithm>
#include <chrono>
#include <mutex>
#include <numeric>
#include <optional>
#include <ranges>

#include "base/text.hpp"
#include "cuda/device_landscape.hpp"
#include "cuda/pace.hpp"
#include "cuda/sign_product.hpp"
#include "cuda/swarm_layout.hpp"

namespace quboswarm::cuda {
namespace {

constexpr Work kLaunchWork = SwarmLayout::kLaunchWork;
/// A copy to the host, and the wait for it.
constexpr Work kDownloadWork = 2e4;

std::int32_t groups_of(std::int32_t lanes) { return round_up(lanes, kGroupLanes) / kGroupLanes; }

class Backend final : public FlightBackend {
 public:
  Backend(int gpu, const SwarmLayout& layout, Work slice, Stop& stop)
      : layout_(layout), slice_(slice), stream_(gpu), landscape_(layout.landscape, stream_, stop) {
    const std::size_t stride = q_.stride;
    fields_.reserve(stride * layout.particles * (q_.wide ? 8 : 4));
    flags_.reserve(stride * layout.padded_particles());
    solution_.reserve(q_.n);
    if (layout.packed) {
      const std::size_t groups = groups_of(layout.lanes);
      const std::size_t moving = groups_of(layout.bifurcation_lanes);
      words_.reserve(groups * q_.n);
      places_.reserve(groups);
      spare_words_.reserve(moving * q_.n);
      motions_.reserve(moving * q_.n * kGroupLanes);
      energies_.reserve(std::max<std::size_t>(groups * kGroupLanes, layout.particles));
    } else {
      motions_.reserve(stride * layout.particles);
      energies_.reserve(layout.particles);
      flags_.clear(stream_);
      product_.emplace(layout, q_, flags_.data(), stream_, stop);
    }
  }

  Landing fly(const Flight& flight, Halt& halt) override {
    // A thread that waits for its turn must still ask, as it may be the one that polls for Ctrl-C.
    std::unique_lock lock(flying_, std::try_to_lock);
    while (!lock.owns_lock() && !lock.try_lock_for(std::chrono::milliseconds(2))) {
      if (halt.requested()) return {};
    }
    const OnDevice device(stream_.gpu());
    Pace pace(stream_, halt, slice_);
    std::vector<Candidate> found;
    if (flight.kernel == Kernel::tabu) {
      found = fly_tabu(flight, pace);
    } else if (layout_.packed) {
      found = cool(packs(flight.kernel), flight, pace);
    } else {
      found = cool(particles(), flight, pace);
    }
    return {std::move(found), pace.work()};
  }

  [[nodiscard]] Work step_work(Kernel kernel) const override {
    if (kernel == Kernel::tabu) return layout_.flip_work();
    if (kernel == Kernel::anneal) return layout_.sweep_work(q_.n);
    return layout_.bifurcation_work(product_ && product_->is_int8());
  }

  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return layout_.count(kernel);
  }

 private:
  [[nodiscard]] ParticlesView particles() const {
    return {layout_.particles, layout_.threads, layout_.particles_resident,
            fields_.data(),    flags_.data(),   energies_.data()};
  }
  [[nodiscard]] PacksView packs(Kernel kernel) const {
    return {groups_of(layout_.count(kernel)), layout_.packs_resident, words_.data(), places_.data(),
            energies_.data()};
  }

  std::vector<Candidate> fly_tabu(const Flight& flight, Pace& pace) {
    const ParticlesView swarm = particles();
    rings_.reserve(std::size_t{1} * swarm.count * flight.tenure);
    start(swarm, flight, pace);
    if (pace.halted()) return {};
    const Work flip = layout_.flip_work();
    TabuSteps steps{flight.seed, 0, 0, flight.target, flight.tenure, rings_.data()};
    const auto met_target = [&] {
      return flight.target != std::numeric_limits<Energy>::min() &&
             std::ranges::min(energies_.download(swarm.count, stream_)) <= flight.target;
    };
    do {
      steps.first = steps.last;
      steps.last = std::min(steps.first + pace.steps_per_launch(flip), flight.steps);
      tabu(q_, swarm, steps, stream_.get());
      pace.count(kLaunchWork + flip * static_cast<double>(steps.last - steps.first));
    } while (steps.last < flight.steps && !pace.halted() && !met_target());
    return best(swarm, flight, pace);
  }

  /// Annealing or bifurcation, and then the quench.
  template <class View>
  std::vector<Candidate> cool(const View& swarm, const Flight& flight, Pace& pace) {
    Sweeps sweeps{.seed = flight.seed,
                  .first = 0,
                  .count = 0,
                  .span = {},
                  .temperature = 0,
                  .noise = noise_.data()};
    const auto sweep_until = [&](std::int64_t end, float temperature) {
      sweeps.temperature = temperature;
      for (; sweeps.first < end && !pace.halted(); sweeps.first += sweeps.count) {
        sweeps.count =
            std::min(pace.steps_per_launch(layout_.sweep_work(q_.n)), end - sweeps.first);
        for_spans(sweeps.count, pace, [&](Span span) {
          sweeps.span = span;
          anneal(q_, swarm, sweeps, stream_.get());
        });
      }
    };
    if (flight.kernel == Kernel::anneal) {
      start(swarm, flight, pace);
      const auto stages = static_cast<std::int32_t>(flight.temperatures.size());
      for (std::int32_t stage = 0; stage < stages; ++stage) {
        sweep_until(first_sweep(stage + 1, stages, flight.steps), flight.temperatures[stage]);
      }
    } else {
      run_bifurcation(swarm, flight, pace);
    }
    sweep_until(sweeps.first + kQuenchSweeps, 0);
    if constexpr (std::is_same_v<View, PacksView>) {
      for_spans(1, pace, [&](Span span) { find_energies(q_, swarm, span, stream_.get()); });
    }
    return pace.halted() ? std::vector<Candidate>{} : best(swarm, flight, pace);
  }

  /// Calls queue(span) for `sweeps` sweeps, in as many parts as one needs to fit in a slice.
  template <class Queue>
  void for_spans(std::int64_t sweeps, Pace& pace, Queue queue) const {
    for (Span span{0, 0}; span.last < q_.n && !pace.halted();) {
      span.first = span.last;
      const Work before = layout_.sweep_work(span.first);
      const auto fits = [&](std::int32_t last) {
        return layout_.sweep_work(last + 1) - before <= pace.slice();
      };
      const auto ends = std::views::iota(span.first + 1, q_.n);
      span.last = span.first + 1 + (std::ranges::partition_point(ends, fits) - ends.begin());
      queue(span);
      pace.count(kLaunchWork +
                 static_cast<double>(sweeps) * (layout_.sweep_work(span.last) - before));
    }
  }

  const std::uint8_t* upload_start(const Flight& flight) {
    if (flight.start == nullptr) return nullptr;
    solution_.upload(*flight.start, stream_);
    return solution_.data();
  }

  void start(const PacksView& swarm, const Flight& flight, Pace& pace) {
    start_packs(q_, swarm, flight.seed, upload_start(flight), stream_.get());
    pace.count(kLaunchWork);
  }

  void start(const ParticlesView& swarm, const Flight& flight, Pace& pace) {
    start_particles(q_, swarm, flight.seed, upload_start(flight), stream_.get());
    pace.count(kLaunchWork);
    place(swarm, pace);
  }

  /// Makes the fields agree with the flags.
  void place(const ParticlesView& swarm, Pace& pace) const {
    const std::int64_t window = std::int64_t{4} * swarm.threads;
    const std::int64_t length = window * pace.steps_per_launch(layout_.fields_work());
    for (Span span{0, 0}; span.last < q_.stride && !pace.halted();) {
      span = {span.last,
              static_cast<std::int32_t>(std::min<std::int64_t>(span.last + length, q_.stride))};
      find_fields(q_, swarm, span, stream_.get());
      const std::int64_t windows = (span.last - span.first + window - 1) / window;
      pace.count(kLaunchWork + static_cast<double>(windows) * layout_.fields_work());
    }
  }

  /// Calls queue(step) for the start, and then for each time step.
  template <class Queue>
  void for_time_steps(const Flight& flight, Pace& pace, Queue queue) const {
    const Work work = step_work(Kernel::bifurcation);
    for (std::int64_t step = -1; step < flight.steps && !pace.halted(); ++step) {
      const float spring = bifurcation_spring(step, flight.steps);
      queue(BifurcationStep{flight.seed, step < 0, spring, flight.dt, motions_.data()});
      pace.count(work);
    }
  }

  void run_bifurcation(const ParticlesView& swarm, const Flight& flight, Pace& pace) const {
    const SignProduct& product =
        *product_;  // NOLINT(bugprone-unchecked-optional-access): not packed
    for_time_steps(flight, pace, [&](const BifurcationStep& step) {
      if (!step.starting) product.run();
      bifurcate(q_, swarm, step, product.view(), stream_.get());
    });
    place(swarm, pace);
  }

  void run_bifurcation(PacksView swarm, const Flight& flight, Pace& pace) const {
    // The two arrays take turns, so that the last step writes the swarm's own.
    std::uint32_t* before = spare_words_.data();
    if (flight.steps % 2 == 1) std::swap(swarm.words, before);
    for_time_steps(flight, pace, [&](const BifurcationStep& step) {
      bifurcate(q_, swarm, step, before, stream_.get());
      std::swap(swarm.words, before);
    });
  }

  template <class View>
  std::vector<Candidate> best(const View& swarm, const Flight& flight, Pace& pace) const {
    const std::vector<Energy> energies = energies_.download(layout_.count(flight.kernel), stream_);
    pace.count(kDownloadWork + 4.0 * static_cast<double>(energies.size()));
    std::vector<std::int32_t> order(energies.size());
    std::iota(order.begin(), order.end(), 0);
    const auto last = order.begin() + std::min<std::int64_t>(flight.wanted, std::ssize(order));
    std::ranges::partial_sort(order, last, {}, [&](auto p) { return std::pair(energies[p], p); });
    std::vector<Candidate> found;
    for (auto p = order.begin(); p != last && (found.empty() || !pace.halted()); ++p) {
      gather(q_, swarm, *p, solution_.data(), stream_.get());
      found.push_back({energies[*p], solution_.download(q_.n, stream_)});
      pace.count(kDownloadWork + 0.3 * q_.n);
    }
    return found;
  }

  const SwarmLayout layout_;
  const Work slice_;
  std::timed_mutex flying_;
  Stream stream_;
  DeviceLandscape landscape_;
  const LandscapeView& q_ = landscape_.view();
  DeviceBuffer<float> noise_{std::span(anneal_noise(), kNoiseSize), stream_};
  DeviceBuffer<std::byte> fields_;
  DeviceBuffer<std::uint8_t> flags_;
  DeviceBuffer<std::int32_t> rings_;
  DeviceBuffer<std::uint32_t> words_, spare_words_;
  DeviceBuffer<NoisePlaces> places_;
  DeviceBuffer<Motion> motions_;
  DeviceBuffer<Energy> energies_;
  /// A start on its way in, or an answer on its way out.
  DeviceBuffer<std::uint8_t> solution_;
  std::optional<SignProduct> product_;
};

}  // namespace

std::unique_ptr<FlightBackend> make_backend(int gpu, const Landscape& landscape, Stop& stop,
                                            const MoverLimits& limits) {
  const OnDevice device(gpu);
  const SwarmLayout layout(gpu, landscape, limits);
  require_device_memory(layout.coefficient_bytes() + layout.swarm_bytes(),
                        text("a search over ", landscape.n, " variables"));
  return std::make_unique<Backend>(gpu, layout, limits.slice, stop);
}

}  // namespace quboswarm::cuda
