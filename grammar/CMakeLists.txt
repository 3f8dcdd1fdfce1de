diachron_layer(grammar PACKAGES libutf8proc)
