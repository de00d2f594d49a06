find_package(benchmark REQUIRED)

# The program bench_<name> from <name>.cpp.
foreach(name tape functions)
  add_executable(bench_${name} ${name}.cpp)
  target_link_libraries(bench_${name} PRIVATE enclose_model benchmark::benchmark)
  enclose_warnings(bench_${name})
endforeach()
