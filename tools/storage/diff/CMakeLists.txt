ingot_layer(diff USES ingot_export)
