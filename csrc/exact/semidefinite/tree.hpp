// Branch and bound over the semidefinite bound, with one tree for each component.
//
// Nodes are visited in batches. What a batch holds, and what each visit is told, depend only on
// the batches before it. So the result is the same at any thread count.
//
// A branch makes two spins equal in one child, and opposite in the other. The best bound goes
// first, until the open nodes take 256 MB, and then the deepest.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/blas.hpp"
#include "exact/semidefinite/visit.hpp"

namespace quboswarm::sdp {

class Tree {
 public:
  struct Terms {
    std::uint64_t seed = 0;
    int threads = 1;
    /// Any thread may call this. If it returns true, advance() throws Interrupted.
    std::function<bool()> stopped = [] { return false; };
    /// See Component. If this is set, there must be only one.
    std::function<bool(const Spins&)> accepts{};
    /// A component keeps its trivial bound if a first one would take more work than this.
    Work most_for_first_bounds = kNoEnd;
    /// Once the open nodes take this much memory, the deepest go first.
    double most_bytes = 256e6;
  };

  /// The components must outlive it.
  Tree(std::span<const SpinProblem> components, Terms terms);

  /// Takes a feasible solution of each component, where it is better than the best so far.
  void offer(std::vector<Spins> solution);
  /// Visits one batch, which takes about `work` at most, unless a node's least visit takes more.
  /// It passes over improvements of up to `slack` in all. Returns whether it found a better
  /// solution. After Interrupted, it must not be used again.
  bool advance(Work work, double slack);

  [[nodiscard]] bool has_open_nodes() const;
  /// Returns a value that no feasible solution is below, or kNoBound if none is feasible.
  [[nodiscard]] Energy bound() const;
  /// Returns nothing until every component has a solution.
  [[nodiscard]] std::optional<std::vector<Spins>> best() const;
  [[nodiscard]] Work work() const { return work_; }
  /// Returns an estimate of the work that is left, which is infinite if some node has none.
  [[nodiscard]] Work forecast() const;
  [[nodiscard]] std::int64_t nodes() const { return nodes_; }
  /// Returns the memory that the open nodes take.
  [[nodiscard]] double bytes() const { return bytes_; }

 private:
  struct Part : Component {
    using Component::Component;
    [[nodiscard]] Energy bound() const;
    bool offer(Spins spins);

    /// It gets this share of the slack.
    double share = 0;
    double bytes_to_certify = 0;
    std::vector<Node> open;
    Energy closed = kNoBound;
  };
  struct Task {
    Part* part;
    Node node;
    Visit visit{};
    Work work = 0;
  };

  std::vector<Task> take_batch();

  cpu::SerialBlas serial_blas_;
  Terms terms_;
  std::vector<Part> parts_;
  Work work_ = 0;
  std::int64_t nodes_ = 0;
  double bytes_ = 0;
};

}  // namespace quboswarm::sdp
