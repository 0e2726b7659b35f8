#include "objectives.hpp"
#include "quboswarm/pareto.cuh"

namespace {

struct TwoSpheres {
  __device__ double2 operator()(quboswarm::DevicePoint x) const {
    double2 f{0, 0};
    for (std::size_t j = 0; j < x.size(); ++j) {
      f.x += x[j] * x[j];
      f.y += (x[j] - shift) * (x[j] - shift);
    }
    return f;
  }

  double shift;
};

}  // namespace

quboswarm::Front two_spheres_on_gpu(double shift, const std::vector<double>& lower,
                                    const std::vector<double>& upper,
                                    const quboswarm::ParetoOptions& options,
                                    const std::string& device) {
  return quboswarm::pareto_on_gpu(TwoSpheres{shift}, lower, upper, options, device);
}
