#include "entry/summary.hpp"

#include <algorithm>
#include <array>
#include <iomanip>

#include "base/text.hpp"
#include "worker/log.hpp"

namespace quboswarm {
namespace {

template <class Count, class Seconds>
std::string table_row(std::string_view name, std::string_view kind, Count calls, Seconds seconds,
                      Count successes) {
  return text(std::left, std::setw(25), name, std::setw(10), kind, std::right, std::setw(8), calls,
              std::fixed, std::setprecision(3), std::setw(10), seconds, std::setw(11), successes);
}

}  // namespace

std::string describe_problem(const Model& model) {
  const std::string head = text("Problem: ", model.sense() > 0 ? "minimise" : "maximise", " over ");
  if (model.permutation() != nullptr) {
    return text(head, model.permutation()->is_tour() ? "the tours of " : "the assignments of ",
                model.size(), model.permutation()->is_tour() ? " cities" : " facilities");
  }
  constexpr std::array kKinds{"binary", "spin", "integer", "continuous", "fixed"};
  std::array<std::int32_t, kKinds.size()> counts{};
  for (std::int32_t i = 0; i < model.size(); ++i) {
    const Bounds& own = model.domains()[i];
    ++counts[own.lower == own.upper ? 4 : own.continuous ? 3 : own.spin ? 1 : is_bit(own) ? 0 : 2];
  }
  std::string kinds;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (counts[k] > 0) kinds += text(kinds.empty() ? " (" : ", ", counts[k], " ", kKinds[k]);
  }
  const Rows& rows = model.rows();
  std::string line = text(head, counted(model.size(), "variable"), kinds, kinds.empty() ? "" : ")",
                          ", ", counted(model.nonzeros() / 2, "quadratic term"));
  if (!model.products().empty())
    line += ", " + counted(std::ssize(model.products()), "higher term");
  if (model.clique() != nullptr) return line + ", the nodes of a clique";
  if (rows.size() == 0) return line;
  return text(line, ", ", counted(rows.size(), "constraint"), " with ",
              counted(static_cast<std::int64_t>(rows.entries()), "nonzero"));
}

std::string describe_options(const Options& options, std::uint64_t seed, int threads) {
  std::string line = text("Options: method ", options.method, ", seed ", seed, ", ",
                          counted(threads, "thread"), ", device ", options.device);
  if (options.time_limit)
    line += text(", time limit ", std::setprecision(3), *options.time_limit, " s");
  if (options.iterations) line += ", " + counted(*options.iterations, "iteration");
  if (options.target) line += ", target " + shortest(*options.target);
  if (options.gap) line += ", gap " + shortest(*options.gap);
  return line;
}

std::vector<std::string> statistics_table(std::span<const Statistic> statistics) {
  std::vector lines{table_row<const char*>("name", "kind", "calls", "seconds", "successes")};
  for (const Statistic& row : statistics) {
    lines.push_back(table_row(row.name, row.kind, row.calls, row.seconds, row.successes));
  }
  return lines;
}

std::vector<std::string> closing_lines(const Result& result, std::string_view status) {
  std::vector lines = statistics_table(result.statistics);
  const double gap = result.gap().value_or(0);
  lines.push_back(
      text("Status: ", status, ", ",
           result.feasible ? "objective " + shortest(result.objective) : "no feasible solution",
           result.bound ? ", bound " + shortest(*result.bound) : "",
           gap > 0 ? ", gap " + percent(gap) : "", ", ", std::fixed, std::setprecision(3),
           result.seconds, " s on ", result.device));
  return lines;
}

}  // namespace quboswarm
