// Finds the heaviest clique of a sparse graph. In an order of degeneracy, each node has few later
// neighbours (Eppstein, Löffler and Strash, 2010), so the cliques that start at it are a small
// dense problem. That is solved by branch and bound, with a greedy colouring as the bound (Tomita
// and Seki, 2003). All nodes get a short search first, so that a hard one holds up no other.
#include "exact/clique_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>
#include <numeric>

namespace quboswarm {
namespace {

using Nodes = std::vector<std::int32_t>;

/// Returns the `members` by ascending core number, in linear time (Batagelj and Zaversnik, 2003).
Nodes degeneracy_order(const std::vector<Nodes>& neighbours, const Nodes& members,
                       Checkpoint& checkpoint) {
  Nodes degrees(neighbours.size());
  Nodes firsts(members.size() + 1);
  for (const std::int32_t i : members) {
    degrees[i] = static_cast<std::int32_t>(neighbours[i].size());
    ++firsts[degrees[i]];
  }
  std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
  Nodes order(members.size());
  Nodes places(neighbours.size());
  for (const std::int32_t i : members) order[places[i] = --firsts[degrees[i]]] = i;
  for (const std::int32_t i : order) {
    checkpoint.pass(neighbours[i].size());
    for (const std::int32_t j : neighbours[i]) {
      if (degrees[j] <= degrees[i]) continue;
      const std::int32_t first = order[firsts[degrees[j]--]++];
      std::swap(order[places[j]], order[places[first]]);
      std::swap(places[j], places[first]);
    }
  }
  return order;
}

class CliqueSearch {
 public:
  CliqueSearch(SolveContext& context, const Budget& budget)
      : context_(context), budget_(budget), checkpoint_(context.stop) {}

  void run(const QuboSearch& heuristics) {
    const Nodes order = arrange();
    Nodes open = order;
    if (!context_.incumbent.best()->feasible()) {
      context_.incumbent.prove_infeasible(kName);
      return context_.stop.request(Status::converged);
    }
    constexpr Work kFirstAllowance = 1e4;
    for (allowance_ = kFirstAllowance; !open.empty(); allowance_ *= parameters.clique_growth) {
      const Work before = work_;
      double bound = kNoEnd;
      std::erase_if(open, [&](std::int32_t node) {
        const double left = search_from(node);
        bound = std::min(bound, left);
        return left == kNoEnd;
      });
      if (open.empty()) break;
      const double best = context_.incumbent.best()->cost;
      context_.incumbent.raise_bound(std::min(bound, best - tolerance(best)), kName);
      context_.incumbent.heed_gap();
      context_.stop_if_enough();
      if (allowance_ == kFirstAllowance) continue;
      search_core({order.begin(), std::ranges::find(order, open.back()) + 1}, work_ - before,
                  heuristics);
    }
    context_.incumbent.prove_exhausted(kName);
  }

  static constexpr std::string_view kName = "clique_search";

 private:
  using Set = std::vector<std::uint64_t>;

  /// Keeps the nodes that can join the fixed ones, and returns them, those of dense parts first.
  Nodes arrange() {
    const std::int32_t n = model_.size();
    const auto for_edges = [&](const auto& visit) {
      for (std::int32_t i = 0; i < n; ++i) {
        checkpoint_.pass(model_.clique()->higher_neighbours(i).size());
        for (const std::int32_t j : model_.clique()->higher_neighbours(i)) visit(i, j), visit(j, i);
      }
    };
    const Domains& domains = model_.domains();
    for (std::int32_t i = 0; i < n; ++i) {
      if (domains[i].lower > 0) clique_.push_back(i);
    }
    offer();
    std::vector<std::size_t> fixed_neighbours(n);
    for_edges([&](std::int32_t i, std::int32_t j) { fixed_neighbours[i] += domains[j].lower > 0; });
    const auto can_join = [&](std::int32_t i) {
      return domains[i].lower < domains[i].upper && fixed_neighbours[i] == clique_.size();
    };
    later_.resize(n);
    for_edges([&](std::int32_t i, std::int32_t j) {
      if (can_join(i) && can_join(j)) later_[i].push_back(j);
    });
    Nodes members = indices_below(n);
    std::erase_if(members, std::not_fn(can_join));
    Nodes order = degeneracy_order(later_, members, checkpoint_);
    std::ranges::reverse(order);

    Nodes ranks(n);
    for (std::int32_t rank = 0; const std::int32_t i : order) ranks[i] = rank++;
    for (const std::int32_t i : order) {
      checkpoint_.pass(later_[i].size());
      std::erase_if(later_[i], [&](std::int32_t j) { return ranks[j] > ranks[i]; });
      std::ranges::sort(later_[i], {}, [&](std::int32_t j) { return ranks[j]; });
    }
    places_.assign(n, -1);
    fixed_cost_ = model_.sense() * model_.objective(solution());
    // A sum here has one node and its later neighbours at most.
    for (const std::int32_t i : order) {
      double size = std::abs(fixed_cost_) + std::abs(cost_of(i));
      for (const std::int32_t j : later_[i]) size += std::abs(cost_of(j));
      rounding_ = std::max(rounding_, 0x1p-52 * size * static_cast<double>(later_[i].size() + 4));
    }
    if (model_.rounding() == 0) rounding_ = 0;
    read_cutoff();
    return order;
  }

  [[nodiscard]] Solution solution() const {
    Solution x(model_.size());
    for (const std::int32_t i : clique_) x[i] = 1;
    return x;
  }

  void offer() {
    context_.offer(solution(), kName);
    read_cutoff();
  }

  /// Among real weights, a tie can't be told from an improvement of less than this.
  [[nodiscard]] double tolerance(double cost) const {
    return is_integral_ || std::isinf(cost) ? 0 : 1e-10 * std::abs(cost);
  }

  void read_cutoff() {
    const double cost = context_.incumbent.cutoff().cost;
    cutoff_ = cost + rounding_ - tolerance(cost);
  }

  /// Lets the heuristics search the first of these nodes, with a penalty on each missing edge.
  void search_core(Nodes core, Work work, const QuboSearch& heuristics) {
    constexpr std::size_t kLargestCore = 2000;
    const std::size_t n = std::min(core.size(), kLargestCore);
    core.resize(n);
    std::vector<double> q(n * n);
    for (std::int32_t k = 0; const std::int32_t i : core) places_[i] = k++;
    for (std::size_t k = 0; k < n; ++k) {
      for (std::size_t l = 0; l < k; ++l)
        q[k * n + l] = 2 * std::max(std::abs(cost_of(core[k])), std::abs(cost_of(core[l])));
      for (const std::int32_t j : later_[core[k]]) q[k * n + places_[j]] = 0;
      q[k * n + k] = cost_of(core[k]);
    }
    for (const std::int32_t i : core) places_[i] = -1;
    work = std::min(work, std::max(budget_.work, budget_.most_work) - work_);
    const Solution found =
        heuristics(Model(Form::binary, static_cast<std::int64_t>(n), q, {}), work);
    Solution x = solution();
    for (std::size_t k = 0; k < n; ++k) x[core[k]] = found[k];
    context_.offer(std::move(x), "heuristics");
    read_cutoff();
    count(static_cast<std::size_t>(work));
  }

  [[nodiscard]] double cost_of(std::int32_t i) const { return model_.sense() * model_.linear()[i]; }

  void count(std::size_t steps) {
    work_ += static_cast<Work>(steps);
    context_.iterations = budget_.iterations_in(work_);
    if (work_ > std::max(budget_.work, budget_.most_work)) context_.stop.request(budget_.status);
    if (context_.stop.reason()) throw Interrupted();
    checkpoint_.pass(steps);
  }

  /// Searches the cliques whose first node this is. Returns a bound on the cost of those that the
  /// allowance did not reach, or infinity if none is left.
  double search_from(std::int32_t first) {
    const Nodes& nodes = later_[first];
    const double cost = fixed_cost_ + cost_of(first);
    double least = cost;
    for (const std::int32_t i : nodes) least += std::min(cost_of(i), 0.0);
    count(nodes.size() + 1);
    if (least >= cutoff_) return kNoEnd;

    Set all((nodes.size() + 63) / 64);
    adjacent_.assign(nodes.size(), all);
    const auto add = [](Set& set, std::size_t k) { set[k / 64] |= std::uint64_t{1} << k % 64; };
    for (std::int32_t k = 0; const std::int32_t i : nodes) places_[i] = k++;
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      add(all, k);
      count(later_[nodes[k]].size() + all.size());
      for (const std::int32_t j : later_[nodes[k]]) {
        if (places_[j] < 0) continue;
        add(adjacent_[k], places_[j]);
        add(adjacent_[places_[j]], k);
      }
    }
    for (const std::int32_t i : nodes) places_[i] = -1;
    ends_at_ = work_ + allowance_;
    return extend(first, nodes, std::move(all), cost) - rounding_;
  }

  /// Colours the candidates. Each comes with a bound on what it and those before it can add.
  std::vector<std::pair<std::size_t, double>> colour(const Nodes& nodes, Set left) {
    std::vector<std::pair<std::size_t, double>> coloured;
    Set free;
    for (double before = 0; std::ranges::any_of(left, std::identity());) {
      free = left;
      double least = 0;
      for (std::size_t word = 0; word < free.size(); ++word) {
        while (free[word] != 0) {
          const std::size_t k = 64 * word + std::countr_zero(free[word]);
          left[word] ^= free[word] & -free[word];
          free[word] &= free[word] - 1;
          for (std::size_t w = word; w < free.size(); ++w) free[w] &= ~adjacent_[k][w];
          least = std::min(least, cost_of(nodes[k]));
          coloured.emplace_back(k, before + least);
        }
      }
      before += least;
    }
    count(100 + coloured.size() * (8 + left.size()));
    return coloured;
  }

  /// Adds a node to the clique, which then has this cost, and branches on the candidates.
  double extend(std::int32_t node, const Nodes& nodes, Set candidates, double cost) {
    clique_.push_back(node);
    const auto coloured = colour(nodes, candidates);
    double left = kNoEnd;
    for (auto next = coloured.rbegin(); next != coloured.rend() && left == kNoEnd; ++next) {
      const auto [k, gain] = *next;
      if (cost + gain >= cutoff_) break;
      candidates[k / 64] ^= std::uint64_t{1} << k % 64;
      Set common = candidates;
      for (std::size_t w = 0; w < common.size(); ++w) common[w] &= adjacent_[k][w];
      // The first branch is always taken, so that each search reaches a maximal clique.
      const bool has_time = work_ < ends_at_ || next == coloured.rbegin();
      if (!has_time ||
          extend(nodes[k], nodes, std::move(common), cost + cost_of(nodes[k])) < kNoEnd)
        left = cost + gain;
    }
    if (cost < cutoff_) {
      offer();
      count(8 * later_.size());
    }
    clique_.pop_back();
    return left;
  }

  SolveContext& context_;
  const Model& model_ = context_.model;
  const Budget& budget_;
  Checkpoint checkpoint_;
  bool is_integral_ = model_.has_integer_costs();
  double rounding_ = 0;
  /// Each node has these neighbours later in the order of degeneracy.
  std::vector<Nodes> later_;
  /// These are the edges among one node's later neighbours, and each one's place among them.
  std::vector<Set> adjacent_;
  Nodes places_;
  Nodes clique_;
  double fixed_cost_ = 0;
  /// Only a clique that costs less than this can be of use.
  double cutoff_ = 0;
  Work work_ = 0;
  Work allowance_ = 0;
  Work ends_at_ = 0;
};

}  // namespace

void search_cliques(SolveContext& context, const Budget& budget, const QuboSearch& heuristics) {
  if (budget.backstop_seconds) context.stop.limit(*budget.backstop_seconds, Status::converged);
  Statistics::Call call(context.statistics, kExactMethod, CliqueSearch::kName);
  call.succeeded = true;
  CliqueSearch(context, budget).run(heuristics);
}

}  // namespace quboswarm
