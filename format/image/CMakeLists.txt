ingot_layer(image HOT USES ingot_rdf)
