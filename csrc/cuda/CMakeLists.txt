target_sources(quboswarm PRIVATE no_cuda.cpp)
