ingot_layer(parse HOT USES ingot_work ingot_image ingot_syntax ingot_stream)
