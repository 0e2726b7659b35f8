#include "cuda/stream.hpp"

namespace quboswarm::cuda {

OnDevice::OnDevice(int gpu) : gpu_(gpu) {
  check(cudaGetDevice(&previous_), "cudaGetDevice");
  if (previous_ != gpu_) check(cudaSetDevice(gpu_), "cudaSetDevice");
}

OnDevice::~OnDevice() {
  if (previous_ != gpu_) check_release(cudaSetDevice(previous_));
}

Stream::Stream(int gpu) : gpu_(gpu) {
  const OnDevice device(gpu);
  cudaStream_t stream = nullptr;
  // A blocking stream would wait for whatever the caller runs on the default one.
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "cudaStreamCreateWithFlags");
  stream_.reset(stream);
}

void Stream::wait() const { check(cudaStreamSynchronize(get()), "cudaStreamSynchronize"); }

std::unique_lock<std::recursive_mutex> lock_recording() {
  static std::recursive_mutex mutex;
  return std::unique_lock(mutex);
}

Graph::Graph(const Stream& stream, const std::function<void()>& enqueue) {
  const auto lock = lock_recording();
  // Thread-local, so that other threads may allocate meanwhile.
  check(cudaStreamBeginCapture(stream.get(), cudaStreamCaptureModeThreadLocal),
        "cudaStreamBeginCapture");
  Owned<cudaGraph_t, cudaGraphDestroy> recording;
  const auto end_capture = [&] {
    cudaGraph_t recorded = nullptr;
    const cudaError_t status = cudaStreamEndCapture(stream.get(), &recorded);
    recording.reset(recorded);
    return status;
  };
  try {
    enqueue();
  } catch (...) {
    check_release(end_capture());
    throw;
  }
  check(end_capture(), "cudaStreamEndCapture");
  cudaGraphExec_t graph = nullptr;
  check(cudaGraphInstantiate(&graph, recording.get(), 0), "cudaGraphInstantiate");
  graph_.reset(graph);
}

void Graph::launch(const Stream& stream) const {
  check(cudaGraphLaunch(graph_.get(), stream.get()), "cudaGraphLaunch");
}

}  // namespace quboswarm::cuda
