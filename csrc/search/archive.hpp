#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/landscape.hpp"
#include "core/random.hpp"

namespace quboswarm {

/// Shared, so that a turn in flight keeps its leaders while the archive moves on.
using Leader = std::shared_ptr<const Candidate>;

/// Good solutions that differ from each other, best first.
class Archive {
 public:
  explicit Archive(const Landscape& landscape) : landscape_(landscape) {}

  /// A newcomer that is close to members competes with those alone.
  void add(Candidate candidate);

  [[nodiscard]] bool empty() const { return members_.empty(); }
  [[nodiscard]] const std::vector<Leader>& members() const { return members_; }

 private:
  const Landscape& landscape_;
  std::vector<Leader> members_;
};

std::int64_t hamming_distance(const Bits& a, const Bits& b);

/// The same, to b or to its mirror image, whichever is nearer.
std::int64_t distance(const Landscape& landscape, const Bits& a, const Bits& b);

}  // namespace quboswarm
