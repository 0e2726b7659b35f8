// This is the deletion filter (Chinneck and Dravnieks, 1991): a constraint goes if the rest are
// still proven infeasible. It drops blocks that halve, so a small conflict among many takes few
// searches.
#include "search/conflict.hpp"

#include "search/inner_search.hpp"
#include "worker/budget.hpp"

namespace quboswarm {
namespace {

class Filter {
 public:
  explicit Filter(SolveContext& context) : context_(context) {
    const Budget budget(context);
    // A part should be about as easy to refute as the whole was.
    const Work spent = budget.iteration_work * static_cast<double>(context.iterations);
    each_ = budget.patience / 32 + 4 * spent;
    left_ = budget.repeats ? 2 * budget.patience + 20 * spent : kNoEnd;
    is_stopped_ = context.stop.reason() == Status::stopped;
  }

  [[nodiscard]] bool has_time() const {
    return !is_stopped_ && left_ > 0 && context_.stop.seconds_left() > 0;
  }

  bool refutes(const std::vector<std::int64_t>& kept) {
    const Model& whole = context_.model;
    Extras extras{.bounds = whole.bounds()};
    for (const std::int64_t each : kept) {
      const auto row = static_cast<std::int32_t>(each);
      extras.rows.add(whole.rows().terms[row], whole.rows().limits[row],
                      whole.rows().products(row));
    }
    const Model part(Model(Form::binary, whole.size(), Entries::of({}), {}), std::move(extras));

    InnerSearch search(part,
                       {.time_limit = context_.stop.seconds_left(),
                        .target = 0,
                        .seed = context_.seed,
                        .threads = 1,
                        .device = "cpu",
                        .cancelled = [this] { return poll(); }},
                       context_.linear);
    search.context().feasibility_only = true;
    left_ -= search.run(std::min(each_, left_));
    poll();
    return search.context().incumbent.is_infeasible();
  }

 private:
  bool poll() {
    if (!is_stopped_ && context_.stop.seconds() > next_poll_) {
      next_poll_ = context_.stop.seconds() + Stop::kPollSeconds / 2;
      is_stopped_ = context_.poll();
    }
    return is_stopped_;
  }

  SolveContext& context_;
  /// One search may take this much work, and all that follow this much.
  Work each_;
  Work left_;
  bool is_stopped_;
  double next_poll_ = 0;
};

}  // namespace

std::vector<std::int64_t> find_conflict(SolveContext& context) {
  const Model& model = context.model;
  // Only two fixed nodes that are not neighbours leave no clique.
  if (model.clique() != nullptr)
    return {model.violations(context.incumbent.best()->x).at(0).constraint};
  std::vector<std::int64_t> conflict;
  for (std::int32_t row = 0; row < model.rows().size(); ++row) {
    if (!model.rows().limits[row].soft()) conflict.push_back(row);
  }
  Statistics::Call call(context.statistics, kExactMethod, "conflict");
  Filter filter(context);
  for (std::ptrdiff_t block = std::ssize(conflict); block > 1;) {
    block = (std::min(block, std::ssize(conflict)) + 1) / 2;
    for (std::ptrdiff_t first = 0; first < std::ssize(conflict) && filter.has_time();) {
      std::vector<std::int64_t> rest = conflict;
      rest.erase(rest.begin() + first, rest.begin() + std::min(first + block, std::ssize(rest)));
      if (rest.empty() || !filter.refutes(rest)) {
        first += block;
        continue;
      }
      conflict = std::move(rest);
      call.succeeded = true;
    }
  }
  if (context.log.on()) context.log.event("conflict", counted(std::ssize(conflict), "constraint"));
  return conflict;
}

}  // namespace quboswarm
