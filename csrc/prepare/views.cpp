#include "prepare/views.hpp"

namespace quboswarm {

Views prepare(const Model& model, Stop& stop) {
  return {model.cache().get<Landscape>([&] { return std::make_shared<Landscape>(model, stop); })};
}

}  // namespace quboswarm
