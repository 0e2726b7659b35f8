#include "run/run.hpp"

#include "base/options.hpp"
#include "base/threads.hpp"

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
      threads(thread_count(options.threads)) {
  starts.reserve(options.initial.size());
  for (const Assignment& start : options.initial) starts.push_back(model.to_bits(start));
}

Scored Run::score(Bits x) const { return {model.sense() * model.evaluate(x), std::move(x)}; }

void Run::offer(Bits x) {
  const Scored solution = score(std::move(x));
  best.offer(solution);
  if (meets_target(solution.cost)) stop.request(Status::target);
}

}  // namespace quboswarm
