diachron_layer(config PACKAGES jansson libcurl>=7.84 LIBRARIES m)
