diachron_layer(config PACKAGES jansson libcurl)
