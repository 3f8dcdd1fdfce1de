diachron_layer(proxy)
