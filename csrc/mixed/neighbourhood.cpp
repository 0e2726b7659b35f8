#include "mixed/neighbourhood.hpp"

#include "mixed/linearisation.hpp"
#include "presolve/restriction.hpp"

namespace quboswarm {

NeighbourhoodResult solve_neighbourhood(const MixedFormulation& formulation, LinearAccess& linear,
                                        const Solution& x, Centre kind,
                                        std::span<const std::int32_t> freed, Work most,
                                        Halt& halt) {
  std::vector<Bounds> bounds = formulation.model.domains().all();
  for (const std::int32_t i : formulation.integers) bounds[i].lower = bounds[i].upper = x[i];
  for (const std::int32_t i : freed) bounds[i] = formulation.model.domains()[i];
  for (const std::int32_t i : formulation.reals) {
    const Range range = formulation.switched_range(i, [&](std::int32_t row) {
      Range sum;
      for (const auto [j, value] : formulation.rows.terms[row]) {
        if (j != i) sum += Range{bounds[j].lower, bounds[j].upper}.times(value);
      }
      return sum;
    });
    if (range.least == range.most) bounds[i].lower = bounds[i].upper = range.most;
  }
  NeighbourhoodResult result{.work = 8 * formulation.pass};
  try {
    Checkpoint checkpoint([&] { return halt.requested(); });
    const Presolved part = restrict_to(Presolved(formulation.model), bounds, checkpoint);
    if (part.model->size() == 0) return {.x = x, .is_exhausted = true, .work = result.work};
    const Solution centre = part.postsolve.to_presolved(x);
    Linearisation linearisation(*part.model, {&centre, 1}, checkpoint);
    LinearProgram& program = linearisation.program;
    if (kind == Centre::feasible) program.start = linearisation.lift(centre);
    for (std::int32_t row = 0; kind == Centre::under_repair && row < program.rows.size(); ++row) {
      if (program.rows[row].empty()) program.limits[row] = {-kInfinity, kInfinity};
    }
    program.is_subproblem = true;
    LinearAnswer answer = solve_within(linear, std::move(program), most, halt, result.work);
    result.is_exhausted =
        answer.end == LinearAnswer::End::optimal || answer.end == LinearAnswer::End::infeasible;
    if (!answer.x.empty())
      result.x = part.postsolve.to_original(linearisation.read(std::move(answer.x)));
  } catch (const Interrupted&) {  // NOLINT(bugprone-empty-catch): the caller sees the halt too
  }
  return result;
}

}  // namespace quboswarm
