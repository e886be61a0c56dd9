ingot_layer(query RECURSE USES ingot_image ingot_syntax ingot_sortmerge ingot_loader
            PACKAGES re2 nettle icu-uc)
