// One-hot, at-most-one and choose-k penalties all couple every pair of a group by one positive
// amount. So a group is a clique of strong couplings at about one level. Linear terms play almost
// no part: costs on the diagonal can make them anything.
#include "prepare/structure/find_groups.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>

namespace quboswarm {
namespace {

/// A member's mean coupling to the others is at least this share of the group's level. Tight
/// penalties leave costs at up to half of it.
constexpr double kMemberShare = 0.7;
/// And no single coupling inside a group is under this share of it.
constexpr double kPairShare = 0.2;

struct Clique {
  std::vector<std::int32_t> members;
  double level = 0;
  double spread = 0;  ///< Of the couplings, relative to the level.
  double strongest = 0;
  bool overlaps = false;
};

class GroupFinder {
 public:
  GroupFinder(const Residual& costs, const Family& crossed)
      : costs_(costs), crossed_(crossed), row_(costs.size()) {
    family_.group_of.assign(costs.size(), Family::kNone);
  }

  Family find() {
    constexpr std::int64_t kPatience = 64;
    constexpr double kMostPasses = 64;
    if (!any_rivals()) return {};
    const double last_pass = costs_.passes() + kMostPasses;
    std::vector<bool> tried(costs_.size());
    std::int64_t covered = 0;
    std::int64_t failures = 0;
    std::size_t crowded = 0;
    for (std::int32_t v = 0; v < costs_.size() && failures < kPatience + covered; ++v) {
      // Many overlapping cliques, or a hub that is in all of them, would be read again and again.
      if (costs_.passes() > last_pass) break;
      const bool outside = !crossed_.groups.empty() && crossed_.of(v) == Family::kNone;
      if (outside || tried[v] || family_.group_of[v] != Family::kNone) continue;
      const std::vector<Term> rivals = rivals_of(v);
      if (rivals.empty()) continue;
      const Clique clique = best_clique(v, rivals);
      const auto strong = std::ranges::count_if(
          rivals, [&](const Term& rival) { return rival.value >= kMemberShare * clique.level; });
      if (!is_group(clique, rivals, strong)) {
        // Large failures are not repeated from each of their members.
        for (const std::int32_t member : clique.members) tried[member] = clique.members.size() > 8;
        ++failures;
        continue;
      }
      const std::int64_t size = std::ssize(clique.members);
      covered += size;
      crowded += stands_out(clique, rivals) ? 0 : 1;
      add(clique);
    }
    family_.distinct = 2 * crowded <= family_.groups.size();
    // A few small cliques turn up in any graph.
    const auto large = [](const auto& group) { return group.size() >= 6; };
    const bool notable = 4 * covered >= costs_.size() ||
                         (family_.distinct && (covered >= 24 && 16 * covered >= costs_.size())) ||
                         (family_.distinct && std::ranges::any_of(family_.groups, large));
    return notable ? std::move(family_) : Family();
  }

 private:
  template <class Visit>
  void for_row(std::int32_t i, Visit visit) const {
    if (crossed_.groups.empty()) return costs_.for_row(i, visit);
    costs_.for_row(i, [&](std::int32_t j, double coupling) {
      if (crossed_.of(j) != crossed_.of(i) && crossed_.of(j) != Family::kNone) visit(j, coupling);
    });
  }

  /// Looks at a sample, so that a problem with no penalties is hardly read at all.
  [[nodiscard]] bool any_rivals() const {
    const std::int32_t gap = 1 + costs_.size() / 128;
    for (std::int32_t v = 0; v < costs_.size(); v += gap) {
      if (!rivals_of(v).empty()) return true;
    }
    return false;
  }

  /// The strong positive couplings of v, strongest first. None if a reward could undo them.
  [[nodiscard]] std::vector<Term> rivals_of(std::int32_t v) const {
    constexpr double kOverRewards = 2;
    double most = 0;
    double least = 0;
    for_row(v, [&](std::int32_t, double coupling) {
      most = std::max(most, coupling);
      least = std::min(least, coupling);
    });
    std::vector<Term> rivals;
    if (most <= -kOverRewards * least) return rivals;
    for_row(v, [&](std::int32_t j, double coupling) {
      if (coupling >= kPairShare * most / 2) rivals.push_back({j, coupling});
    });
    std::ranges::stable_sort(rivals, std::ranges::greater(), &Term::value);
    return rivals;
  }

  /// v may lie in several cliques, such as a row and a column. Takes the largest that is free.
  Clique best_clique(std::int32_t v, std::vector<Term> rivals) {
    constexpr int kAttempts = 24;
    const double bar = kMemberShare * rivals.front().value;
    Clique best;
    for (int k = 0; k < kAttempts && !rivals.empty() && rivals.front().value >= bar; ++k) {
      Clique clique = grow(v, rivals);
      std::ranges::sort(clique.members);
      std::erase_if(rivals, [&](const Term& rival) {
        return std::ranges::binary_search(clique.members, rival.index);
      });
      if (!clique.overlaps && clique.members.size() > best.members.size()) best = std::move(clique);
    }
    return best;
  }

  /// Adds the candidate most strongly tied to the members, while that tie is near their level.
  Clique grow(std::int32_t v, std::vector<Term> candidates) {
    Clique clique{.members = {v}, .strongest = candidates.front().value};
    std::vector<double> squares(candidates.size());
    std::ranges::transform(candidates, squares.begin(), [](auto c) { return c.value * c.value; });
    double sum = 0;
    double sum_of_squares = 0;
    double pairs = 0;
    while (!candidates.empty()) {
      const auto next = std::ranges::max_element(candidates, {}, &Term::value);
      const auto size = static_cast<double>(clique.members.size());
      if (next->value / size < kMemberShare * clique.level) break;
      const std::int32_t member = next->index;
      clique.members.push_back(member);
      clique.overlaps |= family_.group_of[member] != Family::kNone;
      sum += next->value;
      sum_of_squares += squares[next - candidates.begin()];
      pairs += size;
      clique.level = sum / pairs;
      keep_rivals_of(member, candidates, squares, clique);
    }
    clique.spread = std::sqrt(std::max(0.0, sum_of_squares * pairs / (sum * sum) - 1));
    return clique;
  }

  void keep_rivals_of(std::int32_t member, std::vector<Term>& candidates,
                      std::vector<double>& squares, Clique& clique) {
    for (const Term& candidate : candidates) row_[candidate.index] = 0;
    for_row(member, [&](std::int32_t j, double coupling) { row_[j] = coupling; });
    std::size_t kept = 0;
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      const double coupling = row_[candidates[k].index];
      if (coupling < kPairShare * clique.level) continue;
      clique.strongest = std::max(clique.strongest, coupling);
      squares[kept] = squares[k] + coupling * coupling;
      candidates[kept++] = {candidates[k].index, candidates[k].value + coupling};
    }
    candidates.resize(kept);
    squares.resize(kept);
  }

  [[nodiscard]] bool is_group(const Clique& clique, const std::vector<Term>& rivals,
                              std::int64_t strong) const {
    const std::int64_t size = std::ssize(clique.members);
    if (size < 2) return false;
    double reward = 0;
    for (const std::int32_t member : clique.members) reward -= costs_.linear(member) / size;
    const double on = 0.5 + reward / clique.level;
    if (size == 2) return rivals.size() == 1 && std::abs(on - 1) < 0.05;
    // Uneven couplings are a group only if little else is as strong.
    constexpr double kEven = 0.02;
    return on < static_cast<double>(size) && (clique.spread < kEven || strong <= 2 * size);
  }

  /// Whether the other strong couplings of the clique's first variable could be a crossing group.
  bool stands_out(const Clique& clique, std::vector<Term> rivals) {
    std::erase_if(rivals, [&](const Term& rival) {
      return rival.value < kMemberShare * clique.level ||
             std::ranges::binary_search(clique.members, rival.index);
    });
    if (rivals.empty()) return true;
    std::vector<double> squares(rivals.size());
    const std::size_t others = rivals.size() - 1;
    Clique crossing{.members = {}, .level = clique.level};
    keep_rivals_of(rivals.front().index, rivals, squares, crossing);
    return 4 * rivals.size() >= 3 * others;
  }

  void add(const Clique& clique) {
    for (const std::int32_t member : clique.members) {
      family_.group_of[member] = static_cast<std::int32_t>(family_.groups.size());
    }
    family_.groups.push_back(clique.members);
    family_.penalties.push_back(clique.level);
    family_.strongest = std::max(family_.strongest, clique.strongest);
  }

  const Residual& costs_;
  const Family& crossed_;
  std::vector<double> row_;
  Family family_;
};

}  // namespace

Family find_groups(const Residual& costs, const Family& crossed) {
  return GroupFinder(costs, crossed).find();
}

}  // namespace quboswarm
