// A plain model as spins on a graph that can shrink, in whole units so that no step rounds.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/model.hpp"
#include "prepare/arithmetics.hpp"

namespace quboswarm {

struct Link {
  std::int32_t other;
  Energy weight;
};

/// A spin that is gone takes the sign opposite to its pull: field + the sum of weight * other.
struct Removal {
  static constexpr std::size_t kMostLinks = 3;
  std::int32_t spin;
  std::array<std::int32_t, kMostLinks> others{};
  Energy field = 0;
  std::array<Energy, kMostLinks> weights{};
};

/// The cost is offset + unit * (constant + the sums of field s and weight s s).
class SpinGraph {
 public:
  SpinGraph(const Model& model, Checkpoint& checkpoint);

  [[nodiscard]] bool gone(std::int32_t u) const { return gone_[u] != 0; }
  [[nodiscard]] std::int32_t degree(std::int32_t u) const { return degrees_[u]; }
  [[nodiscard]] std::int32_t left() const { return n - static_cast<std::int32_t>(removals.size()); }

  /// Valid until the next call.
  const std::vector<Link>& links(std::int32_t u);
  void add_weight(std::int32_t u, std::int32_t v, Energy weight);
  /// Takes a spin out with its field and its edges, for which the caller makes up. Returns them.
  const std::vector<Link>& remove(const Removal& removal);
  void fix(std::int32_t u, bool up);

  const std::int32_t n;
  Checkpoint& checkpoint;
  double offset;
  double unit = 1;
  Energy constant = 0;
  /// By how many units rounding may have moved any cost. It stays 0 for whole coefficients.
  double error = 0;
  std::vector<Energy> fields;
  /// In order.
  std::vector<Removal> removals;
  /// The edges read so far.
  double steps = 0;

 private:
  struct Edge {
    /// Its two ends, XORed.
    std::int32_t ends;
    /// 0 once it is gone.
    Energy weight;
  };

  void add_edge(std::int32_t u, std::int32_t v, Energy weight);

  std::vector<Edge> edges_;
  std::vector<std::vector<std::int32_t>> edges_of_;
  std::vector<std::int32_t> degrees_;
  Bits gone_;
  std::vector<Link> links_;
};

}  // namespace quboswarm
