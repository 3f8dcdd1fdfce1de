diachron_layer(store PACKAGES libcurl libutf8proc nettle)
