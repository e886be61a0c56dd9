ingot_layer(graphdb USES ingot_export)
