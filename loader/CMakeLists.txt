ingot_add_subfolders()
ingot_layer(loader HOT USES ingot_work ingot_image)
