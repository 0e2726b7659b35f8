# Everything but the CUDA back end, which the library and the emulated tests each add in their way.
file(GLOB_RECURSE host_sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
file(GLOB_RECURSE kernel_tables CONFIGURE_DEPENDS kernel_table.cpp)
list(FILTER host_sources EXCLUDE REGEX "^bindings/|cuda/|kernel_table\\.cpp$")
add_library(quboswarm_host OBJECT ${host_sources})
target_include_directories(quboswarm_host PUBLIC . include)
target_link_libraries(quboswarm_host PUBLIC OpenMP::OpenMP_CXX quboswarm::openblas ${CMAKE_DL_LIBS})
set(objects $<TARGET_OBJECTS:quboswarm_host>)

# The same kernel sources for each instruction set. Never -march=native: the choice is made at run time.
set(isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND isas avx2 avx512)
  set(avx2_flags -mavx2 -mfma -mbmi -mbmi2)
  set(avx512_flags ${avx2_flags} -mavx512f -mavx512bw -mavx512dq -mavx512vl
                   -mprefer-vector-width=512)
endif()
foreach(isa IN LISTS isas)
  add_library(quboswarm_${isa} OBJECT ${kernel_tables})
  target_include_directories(quboswarm_${isa} PRIVATE . include)
  target_compile_definitions(quboswarm_${isa} PRIVATE QS_ISA=${isa})
  target_compile_options(quboswarm_${isa} PRIVATE ${${isa}_flags} -Wno-psabi)
  list(APPEND objects $<TARGET_OBJECTS:quboswarm_${isa}>)
endforeach()
set_source_files_properties(mopso/cpu/kernel_table.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set(QUBOSWARM_HOST_OBJECTS ${objects} PARENT_SCOPE)

add_library(quboswarm STATIC ${objects})
add_library(quboswarm::quboswarm ALIAS quboswarm)
target_compile_features(quboswarm PUBLIC cxx_std_20)
target_include_directories(quboswarm PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                           PRIVATE .)
target_link_libraries(quboswarm PRIVATE OpenMP::OpenMP_CXX quboswarm::openblas ${CMAKE_DL_LIBS})
add_subdirectory(cuda)

if(SKBUILD)
  add_subdirectory(bindings)
endif()
