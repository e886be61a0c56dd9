ingot_layer(rdf HOT USES ingot_base)
