diachron_layer(merge PACKAGES gmp jansson libpcre2-8 libutf8proc nettle)
