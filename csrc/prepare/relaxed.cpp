// The primal-dual hybrid gradient method with Pock and Chambolle's diagonal steps (2011). Each
// round starts from the mean of the one before, and sets the balance as PDLP does (Applegate et
// al., 2021).
#include "prepare/relaxed.hpp"

#include <algorithm>
#include <cmath>

#include "prepare/row_view.hpp"

namespace quboswarm {
namespace {

constexpr int kPassesPerRound = 64;

class Descent {
 public:
  explicit Descent(const RowView& view)
      : view_(view), primal_steps_(view.n), dual_steps_(view.rows.size()) {
    // As if each variable's range were 1, and each row's largest term too.
    for (std::int32_t row = 0; row < view.terms.size(); ++row) {
      double sum = 0;
      for (const auto [i, value] : view.terms[row]) {
        const double size = std::abs(value) * range(i) / view.rows[row].reach;
        sum += size;
        primal_steps_[i] += size;
      }
      dual_steps_[row] = 1 / (sum * view.rows[row].reach) / view.rows[row].reach;
    }
    for (std::int32_t i = 0; i < view.n; ++i) {
      primal_steps_[i] = range(i) * range(i) / std::max(primal_steps_[i], 1e-6);
    }
  }

  [[nodiscard]] Relaxed first() const {
    Relaxed start{view_.lower, std::vector<double>(view_.rows.size()), 0};
    for (std::int32_t i = 0; i < view_.n; ++i)
      start.balance += std::abs(view_.linear[i]) * range(i) / view_.n;
    return start;
  }

  /// Null if halted.
  std::shared_ptr<const Relaxed> round(const Relaxed& from,
                                       const std::function<bool()>& halted) const {
    std::vector<double> x = from.x;
    std::vector<double> y = from.multipliers;
    std::vector<double> ahead(x.size());
    Relaxed mean{std::vector<double>(x.size()), std::vector<double>(y.size()), from.balance};
    for (int pass = 0; pass < kPassesPerRound; ++pass) {
      if (halted()) return nullptr;
      for (std::int32_t i = 0; i < view_.n; ++i) {
        double slope = view_.linear[i];
        for (const auto [row, value] : view_.columns[i]) slope += value * y[row];
        const double next = std::clamp(x[i] - slope * primal_steps_[i] / from.balance,
                                       view_.lower[i], view_.upper[i]);
        ahead[i] = 2 * next - x[i];
        x[i] = next;
        mean.x[i] += next / kPassesPerRound;
      }
      for (std::int32_t row = 0; row < view_.terms.size(); ++row) {
        const double step = dual_steps_[row] * from.balance;
        double sum = y[row] / step;
        for (const auto [i, value] : view_.terms[row]) sum += value * ahead[i];
        y[row] = step * (sum - std::clamp(sum, view_.rows[row].lower, view_.rows[row].upper));
        mean.multipliers[row] += y[row] / kPassesPerRound;
      }
    }
    const double ratio = distance(mean.multipliers, from.multipliers, dual_steps_) /
                         distance(mean.x, from.x, primal_steps_);
    if (std::isnormal(ratio))
      mean.balance *= std::clamp(std::sqrt(ratio / from.balance), 0.25, 4.0);
    const auto is_finite = [](double value) { return std::isfinite(value); };
    const bool sound =
        std::ranges::all_of(mean.x, is_finite) && std::ranges::all_of(mean.multipliers, is_finite);
    return sound ? std::make_shared<Relaxed>(std::move(mean)) : std::make_shared<Relaxed>(from);
  }

 private:
  [[nodiscard]] double range(std::int32_t i) const { return view_.upper[i] - view_.lower[i]; }

  static double distance(const std::vector<double>& a, const std::vector<double>& b,
                         const std::vector<double>& steps) {
    double sum = 0;
    for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] - b[k]) * (a[k] - b[k]) / steps[k];
    return std::sqrt(sum);
  }

  const RowView& view_;
  std::vector<double> primal_steps_, dual_steps_;
};

}  // namespace

std::shared_ptr<const Relaxed> Relaxations::within(const RowView& view, double passes,
                                                   const std::function<bool()>& halted) {
  // The solution after 1, 2, 4, ... rounds is kept.
  constexpr double kMostRounds = 128;
  if (!view.is_linear || passes < kPassesPerRound) return nullptr;
  const std::size_t level = std::ilogb(std::min(passes / kPassesPerRound, kMostRounds));
  std::unique_lock lock(mutex_);
  while (rounds_.size() <= level) {
    const std::size_t next = rounds_.size();
    std::shared_ptr<const Relaxed> latest = next == 0 ? nullptr : rounds_.back();
    // Made unlocked: a thread that waited for another could not notice its own stop.
    lock.unlock();
    const Descent descent(view);
    if (!latest) latest = std::make_shared<Relaxed>(descent.first());
    for (int k = 0; k < (1 << next) - (1 << next) / 2; ++k) {
      latest = descent.round(*latest, halted);
      if (!latest) return nullptr;
    }
    lock.lock();
    if (rounds_.size() == next) rounds_.push_back(latest);
  }
  return rounds_[level];
}

}  // namespace quboswarm
