// These are the numbers that steer the default search. `python -m bench parameters` varies each.
// Estimates of work, limits of memory and numerical tolerances stay beside the code that they
// describe.
#pragma once

#include <span>
#include <string_view>

#include "base/random.hpp"

// A line has a name, a default, the least and the most that make sense, and a reason. No one value
// of a DRAWN parameter suits all problems, so its default is a range from which each run draws.
// clang-format off
#define QS_PARAMETERS(FIXED, DRAWN) \
  FIXED(task_growth, 1.0 / 3, 0.05, 2, "At first a task is this share of all the work before it, so easy problems end at once.") \
  FIXED(growth_decay, 10, 1, 100, "That share falls over this many tasks, which leaves time for restarts.") \
  FIXED(full_task_share, 0.25, 0.05, 1, "A heuristic with less of the work gets shorter tasks, so it is tried early and often.") \
  FIXED(fixed_task, 0, 0, 1e11, "If above 0, each task is one run of this much work. Benchmarks compare the scheduler with that.") \
  FIXED(conclusive_finds, 6, 2, 100, "With no stopping rule, a QUBO's search ends once this many fresh tasks have found the very same best.") \
  FIXED(run_growth, 0.25, 0, 1, "Long runs grow only by this power of their task, as restarts tend to do more.") \
  FIXED(duel_rate, 0.2, 0.05, 0.8, "One comparison with the leading heuristic moves a record this far.") \
  FIXED(share_sharpness, 16, 2, 64, "A heuristic's share of the work is exponential in its record, at this rate.") \
  FIXED(least_fresh_share, 0.02, 0.001, 0.2, "Every heuristic keeps this weight, as some win only with long runs.") \
  FIXED(least_elite_share, 0.12, 0.01, 0.3, "This much of the work always starts from elite solutions.") \
  FIXED(earned_elite_share, 0.62, 0.1, 0.7, "Up to this much more does while that improves the incumbent.") \
  FIXED(least_standing, 0.25, 0.05, 1, "Those shares fall to this part if all heuristics that can start from elites trail the leader.") \
  FIXED(elite_rate, 0.3, 0.05, 0.9, "One task from an elite solution moves the record of such tasks this far.") \
  FIXED(elite_bonus, 20, 1, 100, "From elite solutions, a heuristic that always improves counts this many times more.") \
  FIXED(least_improver_share, 0.1, 0.01, 0.5, "A heuristic that needs an elite solution gets at least this share of the work.") \
  FIXED(elite_capacity, 8, 1, 64, "The elite pool holds this many solutions.") \
  FIXED(elite_radius, 0.1, 0, 0.5, "Elite solutions differ in this share of the variables that are on, which keeps them diverse.") \
  FIXED(detection_delay, 600, 0, 1e4, "Penalty detection that looks unpromising waits for this much work for each entry.") \
  FIXED(presolve_delay, 2000, 0, 1e5, "QUBO presolve that looks unpromising waits for this much work for each entry.") \
  FIXED(most_left, 0.97, 0.1, 1, "A reduced QUBO repays starting again if at most this share of the variables is left.") \
  FIXED(tree_search_lead, 8, 1, 64, "A tree search gets this many times the heuristics' work, as its problems are tiny.") \
  FIXED(clique_growth, 8, 2, 64, "Each round of the clique search gives an open node this many times more work.") \
  FIXED(mip_delay, 2e7, 0, 1e9, "The linear solver waits for this much work, which is about what loading it costs.") \
  FIXED(relaxation_work, 5000, 0, 1e5, "Its first relaxation is expected to take this much work for each entry, and it waits until its share covers that.") \
  FIXED(mip_lead, 1.5, 0.2, 10, "Branch and cut gets this many times the heuristics' work while they have found nothing better.") \
  FIXED(mip_lag, 0.4, 0.05, 2, "It gets this many times their work otherwise, or half of that if it only approximates the cost.") \
  FIXED(bound_share, 0.1, 0.01, 0.5, "With no proof in reach, the semidefinite bound takes at most this share of the budget.") \
  FIXED(small_proof_size, 48, 0, 100, "Up to this many spins, a proof is tried for as long as a search with no limit would take.") \
  FIXED(proof_lead, 64, 1, 1000, "A proof in sight gets this many times the work of heuristics that have stalled.") \
  FIXED(cut_penalty, 4, 0.2, 20, "A cut's penalty is this many typical weights, over the square of its size.") \
  FIXED(row_penalty, 10, 1, 300, "A constraint's first penalty gives it this many times the objective's curvature.") \
  FIXED(lbfgs_memory, 4, 1, 16, "The semidefinite bound's L-BFGS remembers this many steps.") \
  FIXED(lbfgs_steps, 7, 2, 40, "It takes this many steps for each update of the multipliers.") \
  FIXED(separation_starts, 4, 0.5, 50, "A round searches for cuts from this many starts for each spin.") \
  FIXED(cutting_patience, 8, 1, 50, "A node is branched once this many rounds like its last would not prune it.") \
  FIXED(enumeration_lead, 6, 0.5, 100, "A node is enumerated if that costs at most this many times its last bound.") \
  FIXED(most_plain_work, 1e8, 1e6, 1e13, "A node that would take more work than this to enumerate gets cuts.") \
  FIXED(polish_share, 0.25, 0.05, 1, "A tabu search of this share of a run mends what cooling left wrong.") \
  FIXED(run_sweeps, 2, 0.1, 20, "A run on a QUBO takes this many sweeps for each variable.") \
  DRAWN(tabu_tenure, 0.003, 0.015, 0, 0.2, "This share of the variables is tabu, beside a few.") \
  DRAWN(tabu_packing_tenure, 0.22, 0.48, 0.01, 1, "On a packing it is this share of the set, with which the open moves grow.") \
  DRAWN(tabu_run_flips, 3, 16, 1, 100, "A fresh tabu run flips each variable this often.") \
  DRAWN(anneal_reheat, 0.5, 0.85, 0.1, 1, "An elite solution is reheated to this share of the hottest temperature.") \
  FIXED(anneal_tail, 0.22, 0.01, 0.6, "This share of a run cools on after most variables have frozen, as small clusters and plateaus settle only there.") \
  FIXED(anneal_tail_end, 0.3, 0.01, 1, "That tail ends at this share of its first temperature.") \
  FIXED(anneal_degree_heat, 0.8, 0, 1, "In a cut, this share of a temperature is in proportion to the degree, so that hubs freeze no sooner.") \
  FIXED(anneal_least_evenness, 0.6, 0.1, 1, "Heated hubs lower all temperatures, but to no less than this share.") \
  FIXED(bifurcation_control, 0.3, 0, 1, "This is the square root of the least control that a particle draws.") \
  FIXED(bifurcation_step, 1.2, 0.3, 1.4, "A longer time step would make the stiffest mode oscillate.") \
  FIXED(relaxation_share, 3, 0, 30, "The linear relaxation may take this many times a task's work, as it is made once.") \
  DRAWN(run_passes, 300, 3000, 10, 1e5, "A fresh run of constraint weighting or of ejection chains takes this many passes over the problem.") \
  DRAWN(weighting_tenure, 3, 20, 1, 30, "A variable that has moved stays for up to this many steps.") \
  DRAWN(weighting_rise, 0.02, 0.4, 0.001, 2, "The weight of a violated constraint rises by this share where no move helps.") \
  DRAWN(weighting_noise, 1e-4, 0.1, 1e-6, 1, "Noise of this share of a typical delta breaks ties and cycles.") \
  DRAWN(exchange_rise, 0.008, 0.25, 0.001, 2, "The weight of a violated constraint rises by this share after each stage.") \
  DRAWN(exchange_uphill, 0.005, 0.03, 1e-4, 0.06, "A fresh run first accepts this share of its proposals uphill.") \
  DRAWN(chain_uphill, 0.2, 0.8, 1e-3, 0.95, "It first accepts this share of the chains that go uphill.") \
  FIXED(chain_cooling, 30, 1, 1000, "That share falls by this factor.") \
  FIXED(chain_length, 6, 2, 100, "A chain may always have this many steps, and k times as many once in k.") \
  FIXED(chain_candidates, 32, 2, 1000, "A repair compares at most this many variables, as a long row would overrun a time limit.") \
  DRAWN(cover_samples, 30, 300, 2, 1e5, "A cover drops the least needed of this many of its variables.") \
  DRAWN(swap_tenure, 0.3, 2.5, 0.1, 20, "An item may not return for this many steps for each item.") \
  FIXED(route_hot, 0.4, 0.15, 2, "A tour is annealed from this share of the spread of its near legs.") \
  FIXED(route_cold, 0.06, 0.005, 0.12, "It is cooled to this share of that spread.") \
  FIXED(coarsest_size, 40, 8, 1000, "Multilevel search coarsens down to this many variables.") \
  FIXED(grid_steps, 1024, 2, 1e6, "The integer heuristics see a continuous variable with fractional data as this many steps.") \
  FIXED(first_penalty, 30, 1, 1e4, "The augmented Lagrangian starts with this many times the cost's curvature across a constraint.") \
  DRAWN(reoptimise_heat, 0.01, 0.5, 1e-3, 3, "A run starts at this share of its typical uphill move.") \
  DRAWN(reoptimise_run_moves, 3, 30, 0.3, 1000, "A fresh run tries this many moves for each integer.") \
  DRAWN(coordinate_heat, 0.03, 0.5, 1e-3, 3, "A run starts at this share of its typical uphill move.") \
  FIXED(neighbourhood_size, 40, 2, 1000, "The first large neighbourhood frees this many integers, and later ones adapt.") \
  FIXED(neighbourhood_growth, 1.25, 1.01, 2, "A neighbourhood grows or shrinks by this factor.") \
  FIXED(neighbourhood_memory, 0.97, 0.5, 1, "Each neighbourhood scales the past by this, as what paid far from the optimum may not pay near it.") \
  FIXED(neighbourhood_work, 1e8, 1e6, 1e10, "The linear solver gets about this much work for one neighbourhood.") \
  FIXED(tangent_error, 0.002, 1e-5, 0.1, "A square gets tangents until they miss by about this share of its variable's cost.") \
  FIXED(archive_capacity, 1e5, 8, 1e7, "A Pareto front holds at most this many points.") \
  FIXED(even_points, 64, 2, 300, "With continuous variables, a front gets this many points for each objective.") \
  FIXED(sum_growth, 1.0 / 40, 1e-3, 0.5, "A weighted sum gets this share of all the work before it.") \
  FIXED(idle_front_share, 0.1, 0.001, 1, "A worker that adds no points to a front keeps this much of its share.") \
  DRAWN(walk_uphill, 2, 6, 0.05, 100, "A walk's temperature lets it take this many uphill steps in a sweep.") \
  DRAWN(walk_penalty, 0.15, 1.5, 0.01, 100, "A typical step beyond a constraint costs a walk this many times its temperature.") \
  FIXED(walk_frozen, 8, 1, 1e3, "A variable whose step costs this many times the temperature is seldom tried.") \
  FIXED(walk_sweeps, 1000, 10, 1e4, "A walk stays with one weighted sum for this many sweeps.")
// clang-format on

namespace quboswarm {

struct Interval {
  [[nodiscard]] double draw(Random& random) const { return random.between(low, high); }

  double low;
  double high;
};

struct Parameters {
#define QS_FIXED_FIELD(name, value, ...) double name = value;
#define QS_DRAWN_FIELD(name, low, high, ...) Interval name{low, high};
  QS_PARAMETERS(QS_FIXED_FIELD, QS_DRAWN_FIELD)
};

/// Only set_parameter() writes to these.
inline Parameters parameters;

struct ParameterSpec {
  std::string_view name;
  Interval initial;
  Interval allowed;
  std::string_view reason;
  void (*set)(Interval value);
};

std::span<const ParameterSpec> parameter_table();

/// Sets a parameter, within its range, for the whole process. This is for benchmarks, and no solve
/// may be running.
void set_parameter(std::string_view name, double low, double high);

}  // namespace quboswarm
