# The package for find_package(quboswarm). It needs no Python.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir "${CMAKE_INSTALL_LIBDIR}/cmake/quboswarm")
install(TARGETS quboswarm EXPORT quboswarmTargets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY csrc/include/quboswarm TYPE INCLUDE)
install(EXPORT quboswarmTargets NAMESPACE quboswarm:: DESTINATION ${package_dir})
if(QUBOSWARM_BENCH)
  install(TARGETS quboswarm-bench OPTIONAL)
endif()

cmake_path(GET openblas_library PARENT_PATH openblas_folder)
configure_file(cmake/quboswarmConfig.cmake.in quboswarmConfig.cmake @ONLY)
write_basic_package_version_file(quboswarmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/quboswarmConfig.cmake
              ${PROJECT_BINARY_DIR}/quboswarmConfigVersion.cmake DESTINATION ${package_dir})
