#include "swarm/lineup.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "cpu/backend.hpp"

namespace quboswarm {

Lineup::Lineup(const Run& run, const Views& views) : views_(views) {
  const bool alone = run.options.method != "swarm";
  std::vector<std::string> unknown = run.without;
  // Also ticks the part off, so that only unknown names are left.
  const auto has = [&](std::string_view part) { return std::erase(unknown, part) == 0 && !alone; };
  for (const MoverKind& kind : mover_table()) {
    if (has(kind.name) || kind.name == run.options.method) kinds_.push_back(kind);
  }
  may_follow_ = has("follow");
  aims_ = {.target = run.enough ? std::optional(run.model.sense() * *run.enough) : std::nullopt,
           .wanted = static_cast<std::int32_t>(std::min<std::int64_t>(run.options.solutions, 256)),
           .may_merge = has("merge"),
           .may_polish = has("polish")};
  if (!unknown.empty()) refuse("the search has no part '", unknown[0], "' to leave out");
}

Movers Lineup::make_movers(const std::shared_ptr<FlightBackend>& gpu) const {
  const std::shared_ptr<FlightBackend> host =
      views_.landscape ? cpu::make_backend(*views_.landscape) : nullptr;
  const Kit kit{.views = views_, .aims = aims_, .device = gpu ? gpu : host, .host = host};
  Movers movers;
  for (const MoverKind& kind : kinds_) {
    if (gpu && !kind.is_method) continue;
    if (auto mover = kind.make(kit)) movers.push_back(std::move(mover));
  }
  if (movers.empty()) refuse("no mover suits this problem");
  return movers;
}

std::vector<Prospect> Lineup::prospects_of(const Movers& movers) const {
  std::vector<Prospect> prospects;
  for (const auto& mover : movers) {
    prospects.push_back(mover->prospect());
    prospects.back().follows &= may_follow_;
  }
  return prospects;
}

}  // namespace quboswarm
