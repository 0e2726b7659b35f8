#include "prepare/greedy.hpp"

namespace quboswarm {

Bits greedy(const Model& model, Stop& stop) {
  // A variable that is not yet set is halfway between its two values.
  const bool binary = model.form() == Form::binary;
  const float low = binary ? 0 : -1;
  const double factor = model.form() == Form::cut ? -1 : 1;
  std::vector<float> values(model.size(), (low + 1) / 2);
  Bits x(model.size());
  for (int pass = 0; pass < 2; ++pass) {
    for (std::int32_t i = 0; i < model.size(); ++i) {
      constexpr std::int32_t kVariablesPerCheck = 256;
      if (pass > 0 && i % kVariablesPerCheck == 0 && stop.requested()) return x;
      double slope = 0;
      model.couplings().for_row(i,
                                [&](std::int32_t j, double value) { slope += value * values[j]; });
      x[i] = model.sense() * (model.linear()[i] + factor * slope) < 0 ? 1 : 0;
      values[i] = x[i] != 0 ? 1 : low;
    }
  }
  return x;
}

}  // namespace quboswarm
