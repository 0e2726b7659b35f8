// Compiled once for each instruction set, which QS_ISA names.
#include "cpu/kernels.hpp"
#include "cpu/kernels/evaluate_sparse.hpp"
#include "cpu/kernels/initialise.hpp"
#include "cpu/kernels/move.hpp"
#include "cpu/kernels/reduce.hpp"

namespace quboswarm::cpu::QS_ISA {

extern const Kernels table;
constinit const Kernels table{
    .isa = QS_ISA_NAME,
    .mopso = {initialise, move, reduce, evaluate_sparse},
};

}  // namespace quboswarm::cpu::QS_ISA
