option(INGOT_MPI "Build ingot-mpi where MPI is found" ON)
if(INGOT_MPI)
  pkg_search_module(INGOT_MPI_C QUIET IMPORTED_TARGET ompi-c mpich)
endif()
if(NOT INGOT_MPI OR NOT INGOT_MPI_C_FOUND)
  message(STATUS "ingot-mpi is left out")
  return()
endif()

add_executable(ingot-mpi main.cpp mpi_network.cpp)
target_link_libraries(ingot-mpi PRIVATE ingot_commands ingot_ranks PkgConfig::INGOT_MPI_C)
target_compile_definitions(ingot-mpi PRIVATE
  OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX INGOT_VERSION="${PROJECT_VERSION}")
