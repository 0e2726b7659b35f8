// Compiled once for each instruction set, which QS_ISA names.
#include "cpu/kernels/anneal.hpp"
#include "cpu/kernels/bifurcation.hpp"
#include "cpu/kernels/rows.hpp"
#include "cpu/kernels/sample.hpp"
#include "cpu/kernels/tabu.hpp"
#include "cpu/mover_kernels.hpp"

namespace quboswarm::cpu {
namespace QS_ISA {

template <class Weight, class Gain>
struct Instantiated : MoverKernels<Weight, Gain> {
  constexpr Instantiated()
      : MoverKernels<Weight, Gain>{tabu<DenseMoves<Weight, Gain>>, tabu<SparseMoves<Weight, Gain>>,
                                   anneal_one<Weight, Gain>,       anneal_pack<Weight, Gain>,
                                   sample_one<Weight, Gain>,       sample_pack<Weight, Gain>} {}
};

}  // namespace QS_ISA

template <>
const AllMoverKernels& compiled_kernels<AllMoverKernels, Isa::QS_ISA>() {
  static constexpr AllMoverKernels kTable = ForArithmetics<std::tuple, QS_ISA::Instantiated>{};
  return kTable;
}

template <>
const BifurcationKernel& compiled_kernels<BifurcationKernel, Isa::QS_ISA>() {
  static constexpr BifurcationKernel kTable{QS_ISA::bifurcation};
  return kTable;
}

template <>
const RowKernels& compiled_kernels<RowKernels, Isa::QS_ISA>() {
  using namespace QS_ISA;
  static constexpr RowKernels kTable{add_scaled, reprice, rank, find_least};
  return kTable;
}

}  // namespace quboswarm::cpu
