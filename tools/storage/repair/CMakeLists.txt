ingot_layer(repair USES ingot_export ingot_scan)
