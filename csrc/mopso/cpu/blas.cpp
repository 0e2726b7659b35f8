#include "mopso/cpu/blas.hpp"

#include <cblas.h>

#include <mutex>

#ifdef QUBOSWARM_SCIPY_OPENBLAS
#define QS_BLAS(name) scipy_##name
#else
#define QS_BLAS(name) name
#endif

namespace quboswarm::cpu {
namespace {

std::mutex mutex;
int holders = 0;
int threads_found = 1;

}  // namespace

SerialBlas::SerialBlas() {
  const std::scoped_lock lock(mutex);
  if (holders++ > 0) return;
  threads_found = QS_BLAS(openblas_get_num_threads)();
  QS_BLAS(openblas_set_num_threads)(1);
}

SerialBlas::~SerialBlas() {
  const std::scoped_lock lock(mutex);
  if (--holders == 0) QS_BLAS(openblas_set_num_threads)(threads_found);
}

void add_product(int rows, int columns, int depth, const float* x, const float* q, float* y,
                 std::size_t stride) {
  const auto leading = static_cast<int>(stride);
  QS_BLAS(cblas_sgemm)(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, columns, depth, 1.0F, x,
                       leading, q, leading, 1.0F, y, leading);
}

}  // namespace quboswarm::cpu
