// A user's program that calls all that 0.3.0 added to the public C++ API. It must build and run
// unchanged in every later release. Never edit it to make it pass.
#include <cmath>
#include <iostream>
#include <limits>
#include <quboswarm/quboswarm.hpp>
#include <stdexcept>
#include <string>
#include <type_traits>

namespace {

namespace qs = quboswarm;

void expect(bool holds, int line = __builtin_LINE()) {
  if (!holds) throw std::logic_error("line " + std::to_string(line) + " does not hold");
}

static_assert(std::is_same_v<qs::Point, std::vector<double>>);
static_assert(static_cast<int>(qs::Status::gap) == 7);
static_assert(static_cast<int>(qs::Status::unbounded) == 8);

void bounds_and_reports() {
  const qs::Problem problem = qs::instances::load("gka1a");
  std::string log;
  const auto watch = [&](const qs::Progress& now) {
    expect(problem.objective(now.x()) == now.objective);
    expect(problem.objective_at(now.point()) == now.objective);
    expect(now.bound.value_or(now.objective) <= now.objective);
    return false;
  };
  const qs::Result result = qs::solve(
      problem, {.callback = watch, .log = [&](std::string_view line) { log += line; }, .gap = 0});
  expect(result.status == qs::Status::optimal && result.gap() == 0 && !log.empty());
  expect(result.bound_trace.back().objective == result.objective);
  const qs::Statistic& row = result.statistics.at(0);
  expect(!row.name.empty() && !row.kind.empty() && row.seconds >= 0);
  expect(row.calls >= 0 && row.successes >= 0);
}

void conflicts_and_rays() {
  const qs::Constraint on{.terms = {{0, 1}}, .lower = 1};
  const qs::Constraint idle{.terms = {{1, 1}}, .upper = 1};
  const qs::Constraint off{.terms = {{0, 1}, {1, 1}}, .upper = 0};
  const qs::Result none = qs::solve(qs::Problem::constrained(2, {}, {{1, 1}, {on, idle, off}}));
  expect(none.conflict == std::vector<std::int64_t>{0, 2});
  const qs::Bounds open{.upper = std::numeric_limits<double>::infinity(), .continuous = true};
  const qs::Result ray = qs::solve(qs::Problem::constrained(1, {}, {{-1}, {}, {open}}));
  expect(qs::to_string(ray.status) == "unbounded");
}

void reals() {
  const qs::Bounds real{0, 2.5, false, true};
  const qs::Bounds semi{.lower = 2, .upper = 5, .continuous = true, .semi = true};
  const qs::SpecialOrderedSet either{.variables = {0, 1}, .type = 1};
  const qs::Problem problem = qs::Problem::constrained(
      3, {}, {.linear = {-2, -1, 1}, .bounds = {real, real, semi}, .sets = {either}});
  const qs::Result result =
      qs::solve(problem, {.iterations = 200, .initial_points = {{0, std::nan(""), 2}}});
  expect(result.point == qs::Point{2.5, 0, 0} && result.points.at(0) == result.point);
  expect(problem.violations_at(qs::Point{1, 1, 0}).size() == 1);
  expect(qs::solve(problem, {.iterations = 200, .fixed_reals = {{1, 0.5}}}).objective == -0.5);
}

void fronts() {
  const qs::Problem weight = qs::Problem::sparse(2, {{0, 0, 4}, {1, 1, 1}});
  const qs::Problem comfort = qs::Problem::sparse(2, {{0, 0, 9}, {1, 1, 2}}, {.maximize = true});
  const auto watch = [](const qs::FrontProgress& now) {
    return now.points < 0 || now.seconds < 0 || now.iterations < 0;
  };
  const qs::FrontOptions options{60, 1000, 1, 1, "cpu", watch, [](std::string_view) {}};
  const qs::ParetoFront front = qs::pareto({weight, comfort}, options);
  expect(front.complete && !front.thinned && front.status == qs::Status::optimal);
  expect(front.x.size() == 4 && front.x[1] == qs::Point{0, 1} && front.f[1] == qs::Point{1, 2});
  expect(front.seed == 1 && front.device == "cpu" && front.seconds >= 0 && front.iterations >= 0);
  expect(front.warnings.empty() && !front.statistics.empty());

  const auto three = [](std::span<const double> x) { return std::array{x[0], x[1], -x[0] - x[1]}; };
  const qs::ParetoFront plane = qs::pareto(three, {0, 0}, {1, 1}, {.iterations = 5});
  expect(plane.f.at(0).size() == 3);
}

}  // namespace

int main() try {
  bounds_and_reports();
  conflicts_and_rays();
  reals();
  fronts();
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
