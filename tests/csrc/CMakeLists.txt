find_package(GTest REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(quboswarm_tests ${sources})
target_link_libraries(quboswarm_tests PRIVATE quboswarm_bench_parts quboswarm GTest::gtest_main)
add_test(NAME library COMMAND quboswarm_tests)
add_test(NAME verify COMMAND quboswarm-bench verify)
