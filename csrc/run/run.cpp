#include "run/run.hpp"

#include <algorithm>
#include <limits>

#include "base/options.hpp"
#include "base/threads.hpp"

namespace quboswarm {

Run::Run(const Model& user, const Options& options)
    : held(options.fixed.empty() ? nullptr : std::make_unique<Model>(user, options.fixed)),
      model(held ? *held : user),
      options(options),
      stop(options.time_limit,
           [this] {
             const Options& asked = this->options;
             if (asked.cancelled && asked.cancelled()) return true;
             const auto score = asked.callback ? best.best() : std::nullopt;
             if (!score) return false;
             const double cost =
                 score->feasible() ? score->cost : std::numeric_limits<double>::infinity();
             return asked.callback({model.sense() * cost, stop.seconds(), iterations});
           }),
      best(model, options.solutions, stop),
      seed(seed_or_draw(options.seed)),
      threads(thread_count(options.threads)) {
  if (options.target) enough = model.sense() * *options.target;
  const auto add = [&](const Values& start) {
    user.check_values(start);
    starts.push_back(model.domains().encode(start));
  };
  for (const Assignment& start : options.initial) add({start.begin(), start.end()});
  for (const Values& start : options.initial_values) add(start);
}

void Run::set_floor(double cost) {
  floor = cost;
  if (options.solutions == 1) enough = std::max(cost, enough.value_or(cost));
}

void Run::offer(Bits x) {
  const Scored solution = model.score(std::move(x));
  best.offer(solution);
  if (meets_target(solution)) stop.request(Status::target);
}

}  // namespace quboswarm
