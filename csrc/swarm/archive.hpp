#pragma once

#include <vector>

#include "movers/mover.hpp"

namespace quboswarm {

/// Good solutions that differ from each other, best first, in the user's variables.
class Archive {
 public:
  /// If `mirrored`, a solution and its complement count as one.
  explicit Archive(bool mirrored) : mirrored_(mirrored) {}

  /// A newcomer that is close to members competes with those alone.
  void add(Scored newcomer);

  [[nodiscard]] const std::vector<Leader>& members() const { return members_; }

 private:
  bool mirrored_;
  std::vector<Leader> members_;
};

}  // namespace quboswarm
