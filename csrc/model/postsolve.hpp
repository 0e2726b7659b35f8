// Each reduction rewrites a problem, and pushes a postsolve step that maps solutions both ways.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "base/interface.hpp"
#include "model/history.hpp"
#include "model/model.hpp"

namespace quboswarm {

class PostsolveStep : public Interface {
 public:
  /// Turns a solution of the problem before the reduction into one of the problem after it.
  [[nodiscard]] virtual Solution apply(const Solution& x) const = 0;
  [[nodiscard]] virtual Solution undo(const Solution& x) const = 0;
};

/// These steps lead from the user's problem to a presolved one.
class PostsolveStack {
 public:
  /// Null stands for a step that changed nothing.
  void add(std::shared_ptr<const PostsolveStep> step) {
    if (step) steps_.push_back(std::move(step));
  }

  [[nodiscard]] Solution to_presolved(Solution x) const {
    for (const auto& step : steps_) x = step->apply(x);
    return x;
  }

  [[nodiscard]] Solution to_original(Solution x) const {
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) x = (*step)->undo(x);
    return x;
  }

 private:
  std::vector<std::shared_ptr<const PostsolveStep>> steps_;
};

/// Holds the user's problem, or one derived from it. Both have the same sense, and a feasible
/// solution has the same objective in both, up to rounding.
struct Presolved {
  /// Starts at the user's problem, which must outlive this.
  explicit Presolved(const Model& user) : user(&user), model(std::shared_ptr<void>(), &user) {}

  /// Replaces the model by `next`, and pushes the postsolve step between them.
  void advance(std::shared_ptr<const Model> next, std::shared_ptr<const PostsolveStep> step) {
    model = std::move(next);
    postsolve.add(std::move(step));
  }
  [[nodiscard]] Solution to_presolved(const Scored& solution) const {
    return postsolve.to_presolved(solution.x);
  }
  [[nodiscard]] ProblemSize size() const { return {model->size(), model->rows().size()}; }
  /// Returns the solution in the user's variables, scored on the user's problem.
  [[nodiscard]] Scored restore(Solution x) const {
    return user->score(postsolve.to_original(std::move(x)));
  }

  const Model* user;
  std::shared_ptr<const Model> model;
  PostsolveStack postsolve;
  /// This is set if constraints were relaxed, in which case the objectives may differ. Only a
  /// checking build reads it.
  bool is_relaxed = false;
};

/// This is the problem after propagation, which loses no feasible solution.
struct Propagated : Presolved {
  /// If this is set, no bound was tightened, so that the least violating solution remains.
  bool infeasible = false;
  History history{};
  /// Holds what is derived from this problem, from one solve to the next.
  mutable Cache cache{};
};

}  // namespace quboswarm
