ingot_add_subfolders()
ingot_layer(loader HOT USES ingot_parse)
