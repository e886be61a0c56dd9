ingot_layer(sortmerge HOT USES ingot_base PACKAGES libhwy-contrib libhwy libxxhash)
