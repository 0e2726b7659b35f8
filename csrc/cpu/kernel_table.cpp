// Compiled once for each instruction set, which QS_ISA names.
#include "cpu/kernels.hpp"
#include "cpu/kernels/anneal.hpp"
#include "cpu/kernels/bifurcation.hpp"
#include "cpu/kernels/evaluate_sparse.hpp"
#include "cpu/kernels/initialise.hpp"
#include "cpu/kernels/move.hpp"
#include "cpu/kernels/reduce.hpp"
#include "cpu/kernels/tabu.hpp"

namespace quboswarm::cpu::QS_ISA {

template <class Weight, class Gain>
struct Instantiated : MoverKernels<Weight, Gain> {
  constexpr Instantiated()
      : MoverKernels<Weight, Gain>{tabu<DenseMoves<Weight, Gain>>, tabu<SparseMoves<Weight, Gain>>,
                                   anneal_one<Weight, Gain>,       anneal_pack<Weight, Gain>,
                                   bifurcate_one<Weight, Gain>,    bifurcate_pack<Weight, Gain>,
                                   add_row<Weight, Gain>} {}
};

extern const Kernels table;
// NOLINTNEXTLINE(bugprone-throwing-static-initialization): constinit runs no code
constinit const Kernels table{
    .isa = QS_ISA_NAME,
    .mopso = {initialise, move, reduce, evaluate_sparse},
    .movers = ForArithmetics<std::tuple, Instantiated>{},
};

}  // namespace quboswarm::cpu::QS_ISA
