#include "search/run.hpp"

#include "core/options.hpp"
#include "cpu/threads.hpp"

namespace quboswarm {

Run::Run(const Model& model, const Options& options)
    : model(model),
      options(options),
      stop(options.time_limit,
           [this] {
             const Options& asked = this->options;
             if (asked.cancelled && asked.cancelled()) return true;
             const auto objective = asked.callback ? best.best() : std::nullopt;
             return objective && asked.callback({*objective, stop.seconds(), iterations});
           }),
      best(model, options.solutions, stop),
      seed(seed_or_draw(options.seed)),
      threads(cpu::thread_count(options.threads)) {
  starts.reserve(options.initial.size());
  for (const Assignment& start : options.initial) starts.push_back(model.to_bits(start));
}

void Run::offer(const Bits& x) {
  const double objective = model.evaluate(x);
  best.offer(x, objective);
  if (meets_target(objective)) stop.request(Status::target);
}

bool Run::offer(const Candidate& candidate, const Landscape& landscape) {
  const auto bar = best.bar();
  if (bar && candidate.energy > landscape.energy_bound(*bar)) return false;
  return best.offer(landscape.to_model(candidate.x), objective_of(candidate, landscape));
}

double Run::objective_of(const Candidate& candidate, const Landscape& landscape) const {
  return landscape.exact ? landscape.objective(candidate.energy)
                         : model.evaluate(landscape.to_model(candidate.x));
}

}  // namespace quboswarm
