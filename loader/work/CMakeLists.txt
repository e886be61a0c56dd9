ingot_layer(work USES ingot_sortmerge PACKAGES lmdb)
