#include <iostream>
#include <quboswarm/quboswarm.hpp>

int main() {
  const auto problem =
      quboswarm::Problem::sparse(3, {{0, 0, -5}, {0, 1, 6}, {0, 2, -4}, {1, 1, -4}, {2, 2, 1}});
  const auto result = quboswarm::solve(problem, {.time_limit = 0.1});
  std::cout << result.objective << " at";
  for (const int value : result.x) std::cout << ' ' << value;
  std::cout << '\n';
}
