ingot_layer(query RECURSE USES ingot_image ingot_syntax ingot_work
            PACKAGES re2 nettle icu-uc)
