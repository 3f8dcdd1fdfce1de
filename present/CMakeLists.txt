diachron_layer(present PACKAGES jansson)
