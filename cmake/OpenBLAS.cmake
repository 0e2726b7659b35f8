# Defines quboswarm::openblas. A wheel carries a copy of scipy-openblas32, whose maintainers advise
# against it as a run-time dependency. Other builds use the system's OpenBLAS.
add_library(quboswarm::openblas INTERFACE IMPORTED GLOBAL)

if(SKBUILD)
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
            "import importlib.util as u; print(u.find_spec('scipy_openblas32').origin, end='')"
    OUTPUT_VARIABLE openblas_init COMMAND_ERROR_IS_FATAL ANY)
  cmake_path(GET openblas_init PARENT_PATH openblas_root)
  file(GLOB openblas_library "${openblas_root}/lib/libscipy_openblas*")
  file(GLOB openblas_files "${openblas_root}/lib/lib*")
  file(GLOB_RECURSE openblas_licences "${openblas_root}-*.dist-info/LICENSE*")
  set(openblas_include "${openblas_root}/include")
  target_compile_definitions(quboswarm::openblas INTERFACE QUBOSWARM_SCIPY_OPENBLAS)
  install(PROGRAMS ${openblas_files} DESTINATION lib COMPONENT wheel)
  install(FILES ${openblas_licences} DESTINATION "${SKBUILD_METADATA_DIR}/licenses/openblas"
          COMPONENT wheel)
else()
  find_library(QUBOSWARM_OPENBLAS_LIBRARY openblas REQUIRED)
  find_path(QUBOSWARM_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas REQUIRED)
  set(openblas_library "${QUBOSWARM_OPENBLAS_LIBRARY}")
  set(openblas_include "${QUBOSWARM_OPENBLAS_INCLUDE}")
endif()

target_include_directories(quboswarm::openblas INTERFACE "${openblas_include}")
target_link_libraries(quboswarm::openblas INTERFACE "${openblas_library}")
