# The executor for several ranks. MPI itself stays behind network.h, in tools/mpi.
ingot_layer(ranks USES ingot_work)
