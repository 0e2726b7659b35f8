// Compiled once for each instruction set, which QS_ISA names.
#include "mopso/cpu/kernels.hpp"
#include "mopso/cpu/kernels/evaluate_sparse.hpp"
#include "mopso/cpu/kernels/initialise.hpp"
#include "mopso/cpu/kernels/move.hpp"
#include "mopso/cpu/kernels/reduce.hpp"

namespace quboswarm::cpu {

template <>
const MopsoKernels& compiled_kernels<MopsoKernels, Isa::QS_ISA>() {
  using namespace QS_ISA;
  static constexpr MopsoKernels kTable{initialise, move, reduce, evaluate_sparse};
  return kTable;
}

}  // namespace quboswarm::cpu
