#include "prepare/reduce/rest.hpp"

#include <algorithm>

namespace quboswarm {
namespace {

class Reduction final : public Step {
 public:
  Reduction(std::vector<std::int32_t> kept, std::vector<Removal> removals)
      : kept_(std::move(kept)), removals_(std::move(removals)) {}

  [[nodiscard]] Bits apply(const Bits& x) const override { return pick(x, kept_); }

  [[nodiscard]] Bits undo(const Bits& rest) const override {
    Bits x(kept_.size() + removals_.size());
    for (std::size_t k = 0; k < kept_.size(); ++k) x[kept_[k]] = rest[k];
    for (auto removal = removals_.rbegin(); removal != removals_.rend(); ++removal) {
      Energy pull = removal->field;
      for (std::size_t k = 0; k < Removal::kMostLinks; ++k)
        pull += removal->weights[k] * (2 * x[removal->others[k]] - 1);
      x[removal->spin] = pull < 0 ? 1 : 0;
    }
    return x;
  }

 private:
  std::vector<std::int32_t> kept_;
  std::vector<Removal> removals_;
};

}  // namespace

Derived rest_of(Derived problem, SpinGraph& graph) {
  std::vector<std::int32_t> kept;
  std::vector<std::int32_t> places(graph.n);
  for (std::int32_t u = 0; u < graph.n; ++u) {
    places[u] = static_cast<std::int32_t>(kept.size());
    if (!graph.gone(u)) kept.push_back(u);
  }
  const double sense = problem.model->sense();
  const auto objective = [&](Energy units) {
    return sense * graph.unit * static_cast<double>(units);
  };
  auto couplings = Matrix<double>::empty(0);
  std::vector<double> fields;
  std::vector<Link> links;
  for (const std::int32_t u : kept) {
    fields.push_back(objective(graph.fields[u]));
    links = graph.links(u);
    std::ranges::sort(links, {}, &Link::other);
    for (const auto [v, weight] : links) couplings.add(places[v], objective(weight));
    couplings.end_row();
  }
  const ProblemOptions options{sense * graph.offset + objective(graph.constant), sense < 0};
  problem.advance(
      std::make_shared<Model>(Form::spin, std::move(couplings), std::move(fields), options),
      std::make_shared<Reduction>(std::move(kept), std::move(graph.removals)));
  return problem;
}

}  // namespace quboswarm
