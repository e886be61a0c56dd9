ingot_layer(edit USES ingot_loader)
