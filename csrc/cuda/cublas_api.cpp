#include "cuda/cublas_api.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/text.hpp"

namespace quboswarm::cuda {
namespace {

[[noreturn]] void report_missing(const std::string& cause) {
  const char* const wheel = kCudaMajor == 12 ? "nvidia-cublas-cu12" : "'quboswarm[cuda]'";
  throw std::runtime_error(text("no cuBLAS (", cause, "): pip install ", wheel,
                                ", or set QUBOSWARM_CUBLAS to the path of libcublas.so.",
                                kCudaMajor));
}

std::vector<std::string> candidates() {
  const char* const chosen = std::getenv("QUBOSWARM_CUBLAS");
  if (chosen != nullptr && *chosen != '\0') return {chosen};

  const std::string name = text("libcublas.so.", kCudaMajor);
  std::vector<std::string> paths;
  // NVIDIA's wheel lies beside the Python package, which has this code at its top and in bin/.
  if (Dl_info self{}; dladdr(&kCudaMajor, &self) != 0) {
    const std::string wheel = kCudaMajor == 12 ? "cublas" : text("cu", kCudaMajor);
    std::filesystem::path package = std::filesystem::path(self.dli_fname).parent_path();
    if (package.filename() == "bin") package = package.parent_path();
    if (package.filename() == "quboswarm") {
      paths.push_back(package.parent_path() / "nvidia" / wheel / "lib" / name);
    }
  }
  paths.push_back(name);
  paths.push_back(text(QUBOSWARM_TOOLKIT_LIBRARIES, "/", name));
  return paths;
}

void* open_library() {
  std::string error;
  for (const std::string& path : candidates()) {
    if (void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL)) return library;
    error += text(error.empty() ? "" : "; ", dlerror());
  }
  report_missing(error);
}

}  // namespace

CublasApi load_cublas() {
  void* const library = open_library();
  const auto find = [library]<class Function>(Function*& function, const char* name) {
    function = reinterpret_cast<Function*>(dlsym(library, name));
    if (function == nullptr) report_missing(text("the library has no ", name));
  };
  CublasApi api{};
  find(api.create, "cublasCreate_v2");
  find(api.destroy, "cublasDestroy_v2");
  find(api.set_stream, "cublasSetStream_v2");
  find(api.set_workspace, "cublasSetWorkspace_v2");
  find(api.sgemm, "cublasSgemm_v2");
  find(api.gemm_ex, "cublasGemmEx");
  find(api.status_string, "cublasGetStatusString");
  return api;
}

}  // namespace quboswarm::cuda
