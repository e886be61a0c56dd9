ingot_layer(syntax HOT RECURSE USES ingot_rdf PACKAGES expat libhwy)
