ingot_layer(scan HOT USES ingot_image)
