option(INGOT_MPI "Build ingot-mpi where MPI is found" ON)
if(INGOT_MPI)
  pkg_search_module(INGOT_MPI_C QUIET IMPORTED_TARGET ompi-c mpich)
endif()
if(NOT INGOT_MPI OR NOT INGOT_MPI_C_FOUND)
  message(STATUS "ingot-mpi is left out")
  return()
endif()

ingot_library(USES runtime/cluster tools/cli)
target_link_libraries(ingot_tools_mpi PUBLIC PkgConfig::INGOT_MPI_C)
target_compile_definitions(ingot_tools_mpi PUBLIC
  OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX INGOT_VERSION="${PROJECT_VERSION}")

add_executable(ingot-mpi main.cpp)
target_link_libraries(ingot-mpi PRIVATE ingot_tools_mpi)
