// The default search's swarm on a GPU. This file owns the memory and the order of the launches.
#include <algorithm>
#include <chrono>
#include <mutex>
#include <numeric>
#include <ranges>

#include "base/text.hpp"
#include "cuda/bifurcation.hpp"
#include "cuda/device_landscape.hpp"
#include "cuda/pace.hpp"
#include "cuda/swarm_layout.hpp"

namespace quboswarm::cuda {
namespace {

constexpr Work kLaunchWork = SwarmLayout::kLaunchWork;
/// A copy to the host, and the wait for it.
constexpr Work kDownloadWork = 2e4;

template <class View>
constexpr bool kIsPacks = std::is_same_v<View, PacksView>;

std::int32_t groups_of(std::int32_t lanes) { return round_up(lanes, kGroupLanes) / kGroupLanes; }

class Backend final : public FlightBackend {
 public:
  Backend(int gpu, const SwarmLayout& layout, Work slice, Stop& stop)
      : layout_(layout), slice_(slice), stream_(gpu), landscape_(layout.landscape, stream_, stop) {
    const std::size_t stride = q_.stride;
    fields_.reserve(stride * layout.particles * (q_.wide ? 8 : 4));
    flags_.reserve(stride * layout.particles);
    solution_.reserve(q_.n);
    const std::size_t groups = layout.packed ? groups_of(layout.lanes) : 0;
    words_.reserve(groups * q_.n);
    places_.reserve(groups);
    energies_.reserve(std::max<std::size_t>(groups * kGroupLanes, layout.particles));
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
    } else if (flight.kernel == Kernel::bifurcation) {
      found = fly_bifurcation(flight, pace, halt.stop());
    } else {
      found = layout_.packed ? fly_anneal(packs(), flight, pace)
                             : fly_anneal(particles(), flight, pace);
    }
    return {std::move(found), pace.work()};
  }

  [[nodiscard]] Work step_work(Kernel kernel) const override {
    if (kernel == Kernel::tabu) return layout_.flip_work();
    if (kernel == Kernel::anneal) return layout_.sweep_work(q_.n, layout_.packed);
    return layout_.bifurcation_work();
  }

  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return layout_.count(kernel);
  }

 private:
  [[nodiscard]] ParticlesView particles() const {
    return {layout_.particles, layout_.threads, layout_.particles_resident,
            fields_.data(),    flags_.data(),   energies_.data()};
  }
  [[nodiscard]] PacksView packs() const {
    return {groups_of(layout_.lanes), layout_.packs_resident, words_.data(), places_.data(),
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

  template <class View>
  std::vector<Candidate> fly_anneal(const View& swarm, const Flight& flight, Pace& pace) {
    start(swarm, flight, pace);
    const auto stages = static_cast<std::int32_t>(flight.temperatures.size());
    for (std::int32_t stage = 0; stage < stages; ++stage) {
      sweep(swarm, flight.seed, first_sweep(stage, stages, flight.steps),
            first_sweep(stage + 1, stages, flight.steps), flight.temperatures[stage], pace);
    }
    return quench(swarm, flight, pace);
  }

  std::vector<Candidate> fly_bifurcation(const Flight& flight, Pace& pace, Stop& stop) {
    // Made late, as many searches never need it, nor cuBLAS.
    if (!bifurcation_) {
      bifurcation_ =
          std::make_unique<Bifurcation>(*flight.steering, layout_.particles, stream_, stop);
    }
    for (std::int64_t step = -1; step < flight.steps && !pace.halted(); ++step) {
      bifurcation_->queue({.seed = flight.seed,
                           .starting = step < 0,
                           .fade = bifurcation_fade(step, flight.steps),
                           .dt = flight.dt,
                           .flags = step + 1 == flight.steps ? flags_.data() : nullptr,
                           .flags_stride = q_.stride});
      pace.count(layout_.bifurcation_work());
    }
    place(particles(), pace);
    return quench(particles(), flight, pace);
  }

  template <class View>
  std::vector<Candidate> quench(const View& swarm, const Flight& flight, Pace& pace) {
    sweep(swarm, flight.seed, flight.steps, flight.steps + kQuenchSweeps, 0, pace);
    if constexpr (kIsPacks<View>) {
      for_spans<View>(1, pace, [&](Span span) { find_energies(q_, swarm, span, stream_.get()); });
    }
    return pace.halted() ? std::vector<Candidate>{} : best(swarm, flight, pace);
  }

  /// Makes the sweeps from `first` to before `last`.
  template <class View>
  void sweep(const View& swarm, std::uint64_t seed, std::int64_t first, std::int64_t last,
             float temperature, Pace& pace) const {
    const std::int64_t most = pace.steps_per_launch(layout_.sweep_work(q_.n, kIsPacks<View>));
    for (; first < last && !pace.halted(); first += most) {
      const std::int64_t count = std::min(most, last - first);
      for_spans<View>(count, pace, [&](Span span) {
        anneal(q_, swarm, {seed, first, count, span, temperature, noise_.data()}, stream_.get());
      });
    }
  }

  /// Calls queue(span) for `sweeps` sweeps, in as many parts as one needs to fit in a slice.
  template <class View, class Queue>
  void for_spans(std::int64_t sweeps, Pace& pace, Queue queue) const {
    const auto work_to = [&](std::int32_t i) { return layout_.sweep_work(i, kIsPacks<View>); };
    for (Span span{0, 0}; span.last < q_.n && !pace.halted();) {
      span.first = span.last;
      const Work before = work_to(span.first);
      const auto fits = [&](std::int32_t last) {
        return work_to(last + 1) - before <= pace.slice();
      };
      const auto ends = std::views::iota(span.first + 1, q_.n);
      span.last = span.first + 1 + (std::ranges::partition_point(ends, fits) - ends.begin());
      queue(span);
      pace.count(kLaunchWork + static_cast<double>(sweeps) * (work_to(span.last) - before));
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
  DeviceBuffer<std::uint32_t> words_;
  DeviceBuffer<NoisePlaces> places_;
  DeviceBuffer<Energy> energies_;
  /// A start on its way in, or an answer on its way out.
  DeviceBuffer<std::uint8_t> solution_;
  std::unique_ptr<Bifurcation> bifurcation_;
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
