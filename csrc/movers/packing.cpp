// Independent sets by edge weighting, after NuMVC (Cai, Su, Luo and Sattar, 2013). The set is
// always worth more than the best so far, and so has conflicts. Each step adds the variable whose
// conflicts weigh least, drops an end of some conflict, and makes those that remain heavier.
#include <algorithm>
#include <cmath>
#include <limits>

#include "movers/row_mover.hpp"
#include "movers/rows/rank_tree.hpp"

namespace quboswarm {
namespace {

class Packing final : public RowMover {
 public:
  Packing(const Kit& kit, const Conflicts& graph)
      : RowMover(kit),
        graph_(graph),
        scale_(view_.stride, 0.0),
        load_(scale_),
        age_(scale_),
        barred_(view_.stride, kNever),
        ranks_(view_.stride),
        clashes_(graph.others.size()) {
    const double most = std::ranges::max(graph.values);
    for (std::int32_t i = 0; i < view_.n; ++i) {
      scale_[i] = graph_.wanted(i) ? most / graph.values[i] : 0;
    }
  }

  [[nodiscard]] Prospect prospect() const override { return prospect_of(Prospect::kContender, 10); }

 private:
  static constexpr double kNever = std::numeric_limits<double>::infinity();

  [[nodiscard]] Work flight_work(Work work, bool /*following*/, Random& /*random*/) const override {
    return work;
  }

  void fly(const std::vector<double>& start, Work work, Random& random) override {
    const Work end = point_.work + work;
    reset(random);
    for (std::int32_t i = 0; i < std::ssize(start); ++i) {
      if (start[i] != 0 && graph_.wanted(i) && load_[i] == 0) flip(i);
    }
    std::vector<double> best(view_.n);
    double best_value = 0;
    double weight = 0;
    std::int32_t dropped = -1;
    while (going(end)) {
      const std::int32_t i = ranks_.least(
          {scale_.data(), load_.data(), age_.data(), barred_.data(), nullptr}, point_.work);
      const bool open = std::isfinite(ranks_.rank(i));
      if (clashes_.members().empty() && (!open || load_[i] > 0) && value_ > best_value) {
        best_value = value_ * (1 + 1e-12);
        best.assign(on_.begin(), on_.end());
        point_.work += 0.3 * view_.n;
        if (graph_.suffices(best_value, target())) break;
      }
      if (dropped >= 0) bar(std::exchange(dropped, -1), false);
      if (open) flip(i);
      while (!clashes_.members().empty()) {
        const std::int32_t j = choose_end(random);
        if (open && value_ - graph_.values[j] <= best_value) break;
        flip(j);
        if (dropped >= 0) bar(dropped, false);
        bar(dropped = j, true);
      }
      weight += weigh_clashes();
      if (weight > 0.25 * view_.n * static_cast<double>(graph_.others.size())) weight = forget();
      point_.work += 60;
    }
    point_.place(best, {});
    note();
  }

  void reset(Random& random) {
    weights_.assign(graph_.others.size(), 1);
    on_.assign(view_.n, 0);
    stirred_.assign(view_.n, 1);
    clashes_.clear();
    value_ = 0;
    clock_ = 1e-9;
    for (std::int32_t i = 0; i < view_.n; ++i) {
      load_[i] = 0;
      age_[i] = clock_ * random.uniform();
      bar(i, !graph_.wanted(i));
    }
    point_.work += static_cast<double>(graph_.others.size()) + 10.0 * view_.n;
  }

  void bar(std::int32_t i, bool barred) {
    barred_[i] = barred ? kNever : 0;
    ranks_.touch(i);
  }

  void flip(std::int32_t i) {
    const bool on = (on_[i] ^= 1) != 0;
    const double sign = on ? 1 : -1;
    value_ += sign * graph_.values[i];
    // Too little to outweigh a load, so it only breaks ties, for the one left alone longest.
    age_[i] = clock_ += 1e-12;
    stirred_[i] = 0;
    bar(i, on);
    const std::int32_t first = graph_.starts[i];
    const std::int32_t last = graph_.starts[i + 1];
    const bool wide = RowView::kBlock * (last - first) > view_.n;
    if (wide) ranks_.touch_all();
    for (std::int32_t e = first; e < last; ++e) {
      const std::int32_t j = graph_.others[e];
      load_[j] += sign * weights_[e];
      if (!wide) ranks_.touch(j);
      stirred_[j] = 1;
      if (on_[j] != 0) clashes_.set(std::min(e, graph_.twins[e]), on);
    }
    point_.work += 20 + (wide ? 1.3 : 3.0) * (last - first);
  }

  /// Of a random conflict: the more loaded, unless nothing has changed around it since it came.
  std::int32_t choose_end(Random& random) const {
    const auto& clashes = clashes_.members();
    const std::int32_t e = clashes[random.index(std::ssize(clashes))];
    const auto urge = [&](std::int32_t i) {
      return std::pair(stirred_[i], load_[i] * scale_[i] - age_[i]);
    };
    return std::ranges::max(graph_.others[e], graph_.others[graph_.twins[e]], {}, urge);
  }

  /// Returns what it added.
  double weigh_clashes() {
    for (const std::int32_t e : clashes_.members()) {
      for (const std::int32_t half : {e, graph_.twins[e]}) {
        weights_[half] += 1;
        load_[graph_.others[half]] += 1;
      }
    }
    point_.work += 6.0 * static_cast<double>(clashes_.members().size());
    return static_cast<double>(clashes_.members().size());
  }

  /// Scales the weights down, and returns their sum.
  double forget() {
    double sum = 0;
    std::ranges::fill(load_, 0);
    for (std::int32_t i = 0; i < view_.n; ++i) {
      for (std::int32_t e = graph_.starts[i]; e < graph_.starts[i + 1]; ++e) {
        weights_[e] = std::ceil(0.3F * weights_[e]);
        load_[graph_.others[e]] += on_[i] * double{weights_[e]};
        sum += weights_[e] / 2;
      }
    }
    ranks_.touch_all();
    point_.work += 3.0 * static_cast<double>(graph_.others.size());
    return sum;
  }

  const Conflicts& graph_;
  /// A variable's rank is its load for each unit of its value. Its load is the weight of its edges
  /// to the set.
  Buffer<double> scale_, load_, age_, barred_;
  RankTree ranks_;
  std::vector<float> weights_;
  Bits on_, stirred_;
  /// The edges within the set, each by its first half.
  IndexSet clashes_;
  double value_ = 0;
  double clock_ = 0;
};

}  // namespace

std::unique_ptr<Mover> make_packing(const Kit& kit) {
  const RowView* const view = kit.views.rows.get();
  return view != nullptr && view->conflicts ? std::make_unique<Packing>(kit, *view->conflicts)
                                            : nullptr;
}

}  // namespace quboswarm
