diachron_layer(grammar)
