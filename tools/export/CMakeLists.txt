ingot_layer(export HOT RECURSE USES ingot_loader ingot_stream ingot_syntax PACKAGES serd-0)
