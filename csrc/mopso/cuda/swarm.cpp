// This runs the paper's swarm on a GPU. It owns the memory and orders the launches.
//
// An iteration is move, the evaluation, update_bests and build_archive, replayed from one CUDA
// graph with no copy or wait inside. The host queues up to about 10 ms of iterations before it sees
// whether it must stop, and reads the front at most 64 iterations apart.
#include <algorithm>
#include <optional>
#include <utility>

#include "base/text.hpp"
#include "cuda/memory.hpp"
#include "mopso/cuda/evaluation.hpp"
#include "mopso/relaxation.hpp"

namespace quboswarm::cuda {
namespace {

class Mopso final : public MopsoBackend {
 public:
  /// This counts every array below that has an element for each particle, but not x, v and best.
  static constexpr double kBytesPerParticle =
      2 * sizeof(Objectives) + sizeof(std::uint64_t) + 3 * sizeof(std::int32_t) + 1;

  Mopso(int gpu, SwarmShape shape, const EvaluationPlan& plan, Stop& stop)
      : shape_(shape), stop_(stop), stream_(gpu), evaluation_(plan.make(stream_)) {}

  void initialise(const std::vector<Bits>& starts) override {
    const OnDevice device(stream_.gpu());
    Bits joined;
    for (const Bits& start : starts) std::ranges::copy(start, std::back_inserter(joined));
    starts_.reserve(joined.size());
    starts_.upload(joined, stream_);
    cuda::initialise(view(), starts_.data(), static_cast<std::int32_t>(starts.size()),
                     stream_.get());
    evaluation_->run(view(), stream_);
  }

  void advance() override { take(Step::advance); }
  void update_bests() override { take(Step::update_bests); }
  void build_archive() override { take(Step::build_archive); }

  std::int64_t repeat(std::int64_t count, const std::function<void()>& iteration) override {
    const OnDevice device(stream_.gpu());
    const Graph& graph = graph_of(iteration);
    // Queued work can't be cancelled, so the queue is kept short enough to stop on time.
    constexpr double kBurstSeconds = 0.005;
    std::int64_t done = 0;
    while (done < count && !stop_.requested()) {
      const std::int64_t burst = std::min(burst_, count - done);
      const double began = stop_.seconds();
      for (std::int64_t k = 0; k < burst; ++k) graph.launch(stream_);
      stream_.wait();
      if (burst == burst_ && stop_.seconds() - began < kBurstSeconds) burst_ *= 2;
      done += burst;
    }
    return done;
  }

  SwarmFront front() override {
    const OnDevice device(stream_.gpu());
    evaluation_->report_errors(stream_);
    find_front(view(), read(archive_size_),
               {members_.data(), front_size_.data(), order_.data(), kept_.data(), scan_.data()},
               stream_.get());
    const std::int32_t count = read(front_size_);
    const std::size_t values = std::size_t{1} * count * shape_.n;
    front_x_.reserve(values);
    front_bits_.reserve(values);
    front_f_.reserve(count);
    gather_front(view(), members_.data(), count, front_x_.data(), front_bits_.data(),
                 front_f_.data(), stream_.get());
    SwarmFront front{front_x_.download(values, stream_), front_f_.download(count, stream_), {}};
    const Bits bits = front_bits_.download(values, stream_);
    for (auto point = bits.begin(); point != bits.end(); point += shape_.n) {
      front.rounded.emplace_back(point, point + shape_.n);
    }
    return front;
  }

  SwarmState state() override {
    const OnDevice device(stream_.gpu());
    return {unpadded(x_),
            unpadded(v_),
            unpadded(best_),
            f_.download(particles_, stream_),
            best_f_.download(particles_, stream_),
            archive_.download(read(archive_size_), stream_)};
  }

 private:
  enum class Step : std::uint8_t { advance, update_bests, build_archive };

  void take(Step step) {
    if (noted_) {
      noted_->push_back(step);
      return;
    }
    const OnDevice device(stream_.gpu());
    switch (step) {
      case Step::advance:
        move(view(), stream_.get());
        evaluation_->run(view(), stream_);
        break;
      case Step::update_bests:
        cuda::update_bests(view(), stream_.get());
        break;
      case Step::build_archive:
        cuda::build_archive(view(), scan_.data(), stream_.get());
        break;
    }
  }

  /// Building a graph costs as much as several iterations. So `iteration` is first run just to
  /// note its steps, and the last graph serves again if they are the same.
  const Graph& graph_of(const std::function<void()>& iteration) {
    std::vector<Step> steps;
    noted_ = &steps;
    try {
      iteration();
    } catch (...) {
      noted_ = nullptr;
      throw;
    }
    noted_ = nullptr;
    if (!graph_ || steps != graph_steps_) {
      graph_.emplace(stream_, iteration);
      graph_steps_ = std::move(steps);
      burst_ = 1;
    }
    return *graph_;
  }

  [[nodiscard]] SwarmView view() const {
    return {.n = shape_.n,
            .particles = shape_.particles,
            .stride = stride_,
            .seed = shape_.seed,
            .x = x_.data(),
            .v = v_.data(),
            .best = best_.data(),
            .f = f_.data(),
            .best_f = best_f_.data(),
            .steps = steps_.data(),
            .archive = archive_.data(),
            .archive_size = archive_size_.data()};
  }

  [[nodiscard]] std::int32_t read(const DeviceBuffer<std::int32_t>& counter) const {
    return counter.download(1, stream_).front();
  }

  [[nodiscard]] std::vector<float> unpadded(const DeviceBuffer<float>& rows) const {
    std::vector<float> values = rows.download(rows.size(), stream_);
    std::size_t kept = 0;
    for (std::size_t row = 0; row < values.size(); row += stride_) {
      for (std::int32_t j = 0; j < shape_.n; ++j) values[kept++] = values[row + j];
    }
    values.resize(kept);
    return values;
  }

  SwarmShape shape_;
  Stop& stop_;
  Stream stream_;
  std::unique_ptr<Evaluation> evaluation_;
  std::size_t particles_ = shape_.particles;
  std::size_t stride_ = position_stride(shape_.n);
  DeviceBuffer<float> x_{stride_ * particles_}, v_{x_.size()}, best_{x_.size()};
  DeviceBuffer<Objectives> f_{particles_}, best_f_{particles_};
  DeviceBuffer<std::uint64_t> steps_{particles_};
  DeviceBuffer<std::int32_t> archive_{particles_}, order_{particles_}, members_{particles_};
  DeviceBuffer<std::uint8_t> kept_{particles_};
  DeviceBuffer<std::int32_t> archive_size_{1}, front_size_{1};
  DeviceBuffer<std::int32_t> scan_{scan_scratch_size(shape_.particles)};
  // These grow as needed: a front is usually a small part of the swarm.
  DeviceBuffer<std::uint8_t> starts_, front_bits_;
  DeviceBuffer<float> front_x_;
  DeviceBuffer<Objectives> front_f_;

  std::vector<Step>* noted_ = nullptr;
  std::vector<Step> graph_steps_;
  std::optional<Graph> graph_;
  std::int64_t burst_ = 1;
};

}  // namespace

std::unique_ptr<MopsoBackend> make_mopso(int gpu, SwarmShape shape, const EvaluationPlan& plan,
                                         Stop& stop) {
  const OnDevice device(gpu);
  const double rows = 3.0 * sizeof(float) * static_cast<double>(position_stride(shape.n));
  require_device_memory(
      (rows + Mopso::kBytesPerParticle) * shape.particles + plan.bytes,
      text("a swarm of ", shape.particles, " particles and ", shape.n, " variables"));
  return std::make_unique<Mopso>(gpu, shape, plan, stop);
}

}  // namespace quboswarm::cuda
