// The default search's swarm on a GPU. This file owns the memory and the order of the launches.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "cuda/bifurcation.hpp"
#include "cuda/device_landscape.hpp"
#include "cuda/pace.hpp"
#include "cuda/swarm_work.hpp"

namespace quboswarm::cuda {
namespace {

constexpr Work kLaunchWork = SwarmWork::kLaunch;

template <class View>
constexpr bool kIsPacks = std::is_same_v<View, PacksView>;

class Backend final : public FlightBackend {
 public:
  Backend(int gpu, const SwarmLayout& layout, Work slice, Stop& stop)
      : layout_(layout),
        slice_(slice),
        stream_(gpu),
        landscape_(layout.landscape, stream_, stop),
        fields_(std::size_t{1} * q_.stride * particles_.count * (q_.wide ? 8 : 4)),
        flags_(std::size_t{1} * q_.stride * particles_.count),
        words_(std::size_t{1} * q_.n * packs_.groups),
        energies_(std::max(packs_.groups * kGroupLanes, particles_.count)),
        chosen_(energies_.size()),
        start_(q_.n) {
    particles_.fields = fields_.data();
    particles_.flags = flags_.data();
    particles_.energies = packs_.energies = energies_.data();
    if (layout.colouring == nullptr) return;
    visits_ = upload_visits(layout.landscape, *layout.colouring, stream_, stop);
    colour_starts_ = DeviceBuffer<std::int32_t>(layout.colouring->starts, stream_);
    packs_.words = words_.data();
    packs_.visits = reinterpret_cast<const Visit*>(visits_.data());
    packs_.colour_starts = colour_starts_.data();
  }

  Landing fly(const Flight& flight, Halt& halt) override {
    const OnDevice device(stream_.gpu());
    Pace pace(stream_, halt, slice_);
    std::vector<Candidate> found;
    if (flight.kernel == Kernel::tabu) {
      found = fly_tabu(flight, pace);
    } else if (flight.kernel == Kernel::bifurcation) {
      found = fly_bifurcation(flight, pace, halt.stop());
    } else {
      found = layout_.packed() ? fly_anneal(packs_, flight, pace)
                               : fly_anneal(particles_, flight, pace);
    }
    return {std::move(found), pace.work()};
  }

  bool sample(const Chains& chains, std::int64_t first_read, std::span<std::uint8_t> states,
              Halt& halt) override {
    const OnDevice device(stream_.gpu());
    Pace pace(stream_, halt, slice_);
    Sweeps sweeps{.seed = chains.seed,
                  .count = chains.schedule.sweeps,
                  .schedule = upload(chains.schedule),
                  .rules = chains.rules,
                  .first_read = first_read};
    const bool packed = layout_.packed() && !chains.rules.random_order;
    const std::size_t most = std::size_t{1} * q_.n * (packed ? layout_.lanes : particles_.count);
    for (std::size_t first = 0; first < states.size() && !pace.halted(); first += most) {
      const auto batch = states.subspan(first, std::min(most, states.size() - first));
      packed ? sample_packs(sweeps, batch, pace) : sample_particles(sweeps, batch, pace);
      sweeps.first_read += std::ssize(batch) / q_.n;
    }
    return !pace.halted();
  }

  [[nodiscard]] Work step_work(Kernel kernel) const override { return work_.step(kernel); }

  [[nodiscard]] std::int64_t particles(Kernel kernel) const override {
    return layout_.count(kernel);
  }

 private:
  std::vector<Candidate> fly_tabu(const Flight& flight, Pace& pace) {
    rings_.reserve(std::size_t{1} * particles_.count * flight.tenure);
    start(particles_, flight, pace);
    if (pace.halted()) return {};
    TabuSteps steps{flight.seed, 0, 0, flight.target, flight.tenure, rings_.data()};
    const auto met_target = [&] {
      return flight.target != std::numeric_limits<Energy>::min() &&
             std::ranges::min(energies_.download(particles_.count, stream_)) <= flight.target;
    };
    do {
      steps.first = steps.last;
      steps.last = std::min(steps.first + pace.steps_per_launch(work_.flip), flight.steps);
      tabu(q_, particles_, steps, stream_.get());
      pace.count(kLaunchWork + work_.flip * static_cast<double>(steps.last - steps.first));
    } while (steps.last < flight.steps && !pace.halted() && !met_target());
    return best(particles_, flight, pace);
  }

  template <class View>
  std::vector<Candidate> fly_anneal(const View& swarm, const Flight& flight, Pace& pace) {
    const auto stages = static_cast<std::int32_t>(flight.temperatures.size());
    const Schedule schedule = upload({flight.temperatures.data(), stages, flight.steps});
    start(swarm, flight, pace);
    return cool(swarm, flight, schedule, pace);
  }

  std::vector<Candidate> fly_bifurcation(const Flight& flight, Pace& pace, Stop& stop) {
    // Made late, as many searches never need it.
    if (!bifurcation_) {
      bifurcation_ =
          std::make_unique<Bifurcation>(*flight.steering, particles_.count, stream_, stop);
    }
    for (std::int64_t step = -1; step < flight.steps && !pace.halted(); ++step) {
      bifurcation_->queue({.seed = flight.seed,
                           .starting = step < 0,
                           .fade = bifurcation_fade(step, flight.steps),
                           .dt = flight.dt,
                           .flags = step + 1 == flight.steps ? flags_.data() : nullptr,
                           .flags_stride = q_.stride});
      pace.count(work_.bifurcation);
    }
    place(particles_, pace);
    return cool(particles_, flight, {}, pace);
  }

  /// Makes the schedule's sweeps, and quenches.
  template <class View>
  std::vector<Candidate> cool(const View& swarm, const Flight& flight, Schedule schedule,
                              Pace& pace) {
    const std::int64_t count = schedule.sweeps + kQuenchSweeps;
    sweep(swarm,
          {.seed = flight.seed, .count = count, .schedule = schedule, .noise = noise_.data()},
          pace);
    if constexpr (kIsPacks<View>) {
      for_spans(work_.sweep, 1, pace,
                [&](Span span) { find_energies(q_, swarm, span, stream_.get()); });
    }
    return pace.halted() ? std::vector<Candidate>{} : best(swarm, flight, pace);
  }

  void sample_packs(const Sweeps& sweeps, std::span<std::uint8_t> states, Pace& pace) {
    const std::size_t n = q_.n;
    const std::size_t reads = states.size() / n;
    PacksView swarm = packs_;
    swarm.groups = static_cast<std::int32_t>((reads - 1) / kGroupLanes + 1);
    std::vector<std::uint32_t> words(swarm.groups * n);
    const auto word_of = [&](std::size_t k) -> auto& {
      return words[k / n / kGroupLanes * n + k % n];
    };
    const auto lane_of = [&](std::size_t k) { return k / n % kGroupLanes; };
    for (std::size_t k = 0; k < states.size(); ++k)
      word_of(k) |= std::uint32_t{states[k]} << lane_of(k);
    words_.upload(words, stream_);
    sweep(swarm, sweeps, pace);
    words = words_.download(words.size(), stream_);
    for (std::size_t k = 0; k < states.size(); ++k) states[k] = word_of(k) >> lane_of(k) & 1;
  }

  void sample_particles(const Sweeps& sweeps, std::span<std::uint8_t> states, Pace& pace) {
    const std::size_t n = q_.n;
    ParticlesView swarm = particles_;
    swarm.count = static_cast<std::int32_t>(states.size() / n);
    Bits flags(std::size_t{1} * swarm.count * q_.stride);
    const auto flag_of = [&](std::size_t k) -> auto& { return flags[k / n * q_.stride + k % n]; };
    for (std::size_t k = 0; k < states.size(); ++k) flag_of(k) = states[k];
    flags_.upload(flags, stream_);
    place(swarm, pace);
    sweep(swarm, sweeps, pace);
    flags = flags_.download(flags.size(), stream_);
    for (std::size_t k = 0; k < states.size(); ++k) states[k] = flag_of(k) & 1;
  }

  Schedule upload(Schedule schedule) {
    temperatures_.reserve(schedule.stages);
    temperatures_.upload({schedule.temperatures, static_cast<std::size_t>(schedule.stages)},
                         stream_);
    schedule.temperatures = temperatures_.data();
    return schedule;
  }

  /// Makes `all` in as many launches as they need.
  template <class View>
  void sweep(const View& swarm, const Sweeps& all, Pace& pace) const {
    const Work each = kIsPacks<View> ? work_.sweep : work_.particle_sweep;
    for (Sweeps some = all; some.first < all.count && !pace.halted(); some.first += some.count) {
      some.count = std::min(pace.steps_per_launch(each), all.count - some.first);
      for_spans(each, some.count, pace, [&](Span span) {
        some.span = span;
        if constexpr (kIsPacks<View>) {
          some.colours = {layout_.colouring->colour_at(span.first),
                          layout_.colouring->colour_at(span.last - 1) + 1};
        }
        anneal(q_, swarm, some, stream_.get());
      });
    }
  }

  /// Calls queue(span) for `count` sweeps, in as many parts as one needs to fit in a slice.
  template <class Queue>
  void for_spans(Work sweep, std::int64_t count, Pace& pace, Queue queue) const {
    const auto length = static_cast<std::int32_t>(std::ceil(q_.n / std::ceil(sweep / slice_)));
    for (Span span{0, 0}; span.last < q_.n && !pace.halted();) {
      span = {span.last, span.last + std::min(length, q_.n - span.last)};
      queue(span);
      pace.count(kLaunchWork +
                 static_cast<double>(count) * sweep * (span.last - span.first) / q_.n);
    }
  }

  template <class View>
  void start(const View& swarm, const Flight& flight, Pace& pace) {
    if (flight.start != nullptr) start_.upload(*flight.start, stream_);
    cuda::start(q_, swarm, flight.seed, flight.start != nullptr ? start_.data() : nullptr,
                stream_.get());
    pace.count(kLaunchWork);
    if constexpr (!kIsPacks<View>) place(swarm, pace);
  }

  /// Makes the particles' fields agree with their flags.
  void place(const ParticlesView& swarm, Pace& pace) const {
    const std::int64_t window = std::int64_t{4} * swarm.threads;
    const std::int64_t length = window * pace.steps_per_launch(work_.fields);
    for (Span span{0, 0}; span.last < q_.stride && !pace.halted();) {
      span = {span.last,
              static_cast<std::int32_t>(std::min<std::int64_t>(span.last + length, q_.stride))};
      find_fields(q_, swarm, span, stream_.get());
      const std::int64_t windows = (span.last - span.first + window - 1) / window;
      pace.count(kLaunchWork + static_cast<double>(windows) * work_.fields);
    }
  }

  template <class View>
  std::vector<Candidate> best(const View& swarm, const Flight& flight, Pace& pace) {
    const std::int32_t count = layout_.count(flight.kernel);
    const std::int32_t wanted = std::min(flight.wanted, count);
    const std::size_t length = Harvest::words(q_.n) / 2;
    const std::size_t size = wanted * (1 + length);
    harvest_.reserve(size);
    const Harvest harvest{wanted, chosen_.data(), harvest_.data(),
                          reinterpret_cast<std::uint32_t*>(harvest_.data() + wanted)};
    choose(energies_.data(), count, harvest, stream_.get());
    gather(q_, swarm, harvest, stream_.get());
    stream_.sleep();
    const std::vector<Energy> copy = harvest_.download(size, stream_);
    pace.count(work_.harvest + wanted * work_.answer);

    std::vector<Candidate> found(wanted);
    for (std::int32_t k = 0; k < wanted; ++k) {
      const Energy* const bits = &copy[wanted + k * length];
      found[k] = {copy[k], Bits(q_.n)};
      for (std::int32_t i = 0; i < q_.n; ++i) found[k].x[i] = bits[i / 64] >> i % 64 & 1;
    }
    return found;
  }

  const SwarmLayout layout_;
  const SwarmWork work_{layout_};
  const Work slice_;
  Stream stream_;
  DeviceLandscape landscape_;
  const LandscapeView& q_ = landscape_.view();
  ParticlesView particles_ = layout_.particles;
  PacksView packs_ = layout_.packs;
  DeviceBuffer<float> noise_{std::span(anneal_noise(), kNoiseSize), stream_};
  DeviceBuffer<std::byte> fields_;
  DeviceBuffer<std::uint8_t> flags_;
  DeviceBuffer<std::uint32_t> words_;
  DeviceBuffer<Energy> energies_;
  DeviceBuffer<std::int32_t> chosen_;
  DeviceBuffer<std::uint8_t> start_;
  DeviceBuffer<std::byte> visits_;
  DeviceBuffer<std::int32_t> colour_starts_;
  // These grow as needed.
  DeviceBuffer<std::int32_t> rings_;
  DeviceBuffer<float> temperatures_;
  DeviceBuffer<Energy> harvest_;
  std::unique_ptr<Bifurcation> bifurcation_;
};

}  // namespace

std::unique_ptr<FlightBackend> make_backend(int gpu, const Landscape& landscape, Stop& stop,
                                            const MoverLimits& limits) {
  const OnDevice device(gpu);
  // Bifurcation will need it, and should not be the first to say that it is missing.
  if (!landscape.is_sparse() && !landscape.faithful) load_cublas();
  const SwarmLayout layout(landscape, limits, stop);
  require_device_memory(layout.coefficient_bytes() + layout.swarm_bytes(),
                        text("a search over ", landscape.n, " variables"));
  return std::make_unique<Backend>(gpu, layout, limits.slice, stop);
}

}  // namespace quboswarm::cuda
